--- Lippmann: two-phase electrohydrodynamics and electrowetting.
local core = require "lippmann.core"
local frames = require "lippmann.figure.frames"
local output = require "lippmann.output"

require "lippmann.simulation.snapshots"

---@class lippmann
local lippmann = {
    version = core.version,
    simulation = require "lippmann.simulation",
    parameters = require("lippmann.base.parameters").declare,
    record = require("lippmann.results.result").record,
    decide = require("lippmann.results.result").decide,
    threshold = require("lippmann.simulation.threshold").find,
    shapes = require "lippmann.shapes",
    layout = require "lippmann.chips.layout",
    protocol = require("lippmann.chips.protocol").new,
    fluids = require "lippmann.case.fluids",
    schedules = require("lippmann.case.schedules").constructors,
    wetting = require("lippmann.case.wetting").constructors,
    tension = require("lippmann.case.tension").constructors,
    movie = require "lippmann.figure.movie",
    plot = require "lippmann.plot",
    figure = require "lippmann.plot.compose",
    read_fields = require("lippmann.results.vtk").read,
    output_path = output.script_path,
    set_output = output.set_folder,
    --- The unit of each field, by name.
    ---@type table<string, string>
    fields = core.field_units,
}

--- As sim:frame, for a figure of snapshots alone.
---@param figure lippmann.Figure
---@return string path
---@return number[]? range
function lippmann.frame(figure) return frames.write(figure) end

return require("lippmann.base.errors").strict(lippmann, "part of lippmann")
