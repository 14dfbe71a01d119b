/* The build compiles this file once for each instruction set, named by SIMD. */
#include "four_lattice/charge.h"
#include "four_lattice/flow.h"
#include "four_lattice/phase.h"
#include "four_lattice/potential.h"

const LatticeKernels FOR_THIS_BUILD(lpi_lattice_kernels_) = {
    collide_flow,      gather_flow,      start_flow,     collide_phase, gather_phase, start_phase,
    collide_potential, gather_potential, collide_charge, gather_charge, start_charge,
};
