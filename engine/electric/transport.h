/* The inner loops of transport.c, a row at a time. */
#pragma once

#include "grid/rows.h"

/* One of the steps by which charge is moved along an axis. */
typedef struct Advection {
    const Grid *grid;
    double *charge, *slope, *flux;
    const double *velocity;
    Index next;
    double time, diffusivity;
} Advection;

typedef struct TransportKernels {
    RowWork *find_slopes, *find_fluxes, *take_fluxes;
} TransportKernels;

DECLARE_KERNELS(TransportKernels, lpi_transport_kernels_2_);
