--- Lippmann: two-phase electrohydrodynamics and electrowetting.
local core = require "lippmann.core"

---@class lippmann
local lippmann = {
    version = core.version,
    simulation = require "lippmann.simulation",
    parameters = require("lippmann.parameters").declare,
    record = require("lippmann.output").record,
    shapes = require("lippmann.shapes").constructors,
    fluids = require "lippmann.fluids",
    schedules = require("lippmann.schedules").constructors,
    wetting = require("lippmann.wetting").constructors,
    --- The unit of each field, by name.
    ---@type table<string, string>
    fields = core.field_units,
}

return require("lippmann.errors").strict(lippmann, "part of lippmann")
