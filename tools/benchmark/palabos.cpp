// The yardstick for tools/bench: a drop in Palabos' two-component Shan-Chen model, in a periodic
// box. Usage: palabos CELLS_A_SIDE STEPS. Prints cell updates a second.
#include <palabos2D.h>
#include <palabos2D.hh>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>

using namespace plb;
using Lattice = MultiBlockLattice2D<double, descriptors::ShanChenD2Q9Descriptor>;
using Collision = ExternalMomentBGKdynamics<double, descriptors::ShanChenD2Q9Descriptor>;
using Coupling = ShanChenMultiComponentProcessor2D<double, descriptors::ShanChenD2Q9Descriptor>;

namespace {

struct Component {
    plint size;
    bool fillsDrop;
    void operator()(plint x, plint y, double &density, Array<double, 2> &velocity) const {
        bool inside = std::hypot(2 * x - size, 2 * y - size) < 0.5 * static_cast<double>(size);
        density = inside == fillsDrop ? 1 : 0.05;
        velocity.resetToZero();
    }
};

} // namespace

int main(int argc, char **argv) {
    plbInit(&argc, &argv);
    if (argc != 3)
        return 2;
    plint size = std::stol(argv[1]), steps = std::stol(argv[2]);
    Lattice drop(size, size, new Collision(1)), ambient(size, size, new Collision(1));
    std::vector<Lattice *> both = {&ambient, &drop};
    for (Lattice *lattice : both) {
        lattice->periodicity().toggleAll(true);
        lattice->toggleInternalStatistics(false);
        initializeAtEquilibrium(*lattice, lattice->getBoundingBox(),
                                Component{size, lattice == &drop});
    }
    // The coupling runs after the first lattice in its list, which therefore steps last.
    integrateProcessingFunctional(new Coupling(3.0, {1, 1}), drop.getBoundingBox(), both, 1);
    drop.initialize();
    ambient.initialize();

    auto began = std::chrono::steady_clock::now();
    for (plint step = 0; step < steps; step++) {
        drop.collideAndStream();
        ambient.collideAndStream();
    }
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    if (!(drop.get(size / 2, size / 2).computeDensity() > 0.5))
        return 1;
    std::printf("%.0f\n", static_cast<double>(size * size * steps) / seconds.count());
}
