-- LuaJIT reads the header as it is, and agrees with the compiler on its layout.
local ffi = require "ffi"
ffi.cdef(assert(io.open(arg[1])):read "*a")
local engine = ffi.load(arg[2])

local definition = ffi.new "lp_definition"
engine.lp_default_definition(definition)
definition.size, definition.cells = { 1, 1, 0 }, { 16, 16, 0 }
definition.ambient.density, definition.ambient.viscosity = 1, 1
definition.boundaries[engine.LP_BOTTOM].has_potential = 1
definition.boundaries[engine.LP_TOP].has_potential = 1
definition.boundaries[engine.LP_TOP].potential.constant = 8

local sim, value = engine.lp_create(definition, nil), ffi.new "double[1]"
assert(engine.lp_step(sim, 3, nil) == engine.LP_OK)
assert(engine.lp_sample(sim, "potential", ffi.new("double[3]", 0.5, 0.25, 0), value, nil) == engine.LP_OK)
assert(math.abs(value[0] - 2) < 1e-5)
engine.lp_destroy(sim)
