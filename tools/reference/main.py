"""Prints the sharp interface's values for the paper's planar drops, as a table of Lua."""
from boundary_integral import solve

# R, S and Ca
DROPS = [(5, 5, 0.2), (5, 60, 0.2), (1, 2, 0.2), (1.75, 3.5, 0.1), (3.25, 3.5, 0.1), (4.75, 3.5, 0.1)]
TOLERANCE = 1e-4


def main() -> None:
    print("-- Written by tools/references: R, S and Ca, with the deformation and the surface's speed.")
    print("return {")
    for R, S, Ca in DROPS:
        coarse, drop = solve(R, S, Ca), solve(R, S, Ca, refinement=3)
        if abs(coarse.deformation / drop.deformation - 1) > TOLERANCE:
            raise ArithmeticError(f"R = {R}, S = {S}, Ca = {Ca} has not converged")
        speed = round(drop.speed, 5) + 0.0  # without the sign of a zero
        values = f"deformation = {drop.deformation:.5g}, speed = {speed:g}"
        print(f"    {{ R = {R}, S = {S}, Ca = {Ca}, {values} }},")
    print("}")


if __name__ == "__main__":
    main()
