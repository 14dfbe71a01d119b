--- A simulation's methods that only look at it: measurements, fields, figures and exports.
local Series = require "lippmann.results.series"
local Snapshot = require "lippmann.results.snapshot"
local context = require "lippmann.base.context"
local core = require "lippmann.core"
local errors = require "lippmann.base.errors"
local exports = require "lippmann.results.exports"
local frames = require "lippmann.figure.frames"
local internals = require "lippmann.simulation.internals"
local lineage = require "lippmann.simulation.lineage"
local openings = require "lippmann.case.openings"
local output = require "lippmann.output"
local schedules = require "lippmann.case.schedules"
local schema = require "lippmann.base.schema"
local space = require "lippmann.base.space"
local species = require "lippmann.case.species"
local text = require "lippmann.base.text"
local vtk = require "lippmann.results.vtk"

local checked, optional, own, live = errors.checked, schema.optional, internals.own, internals.live

---@class lippmann.Simulation
local Simulation = {}

---@return number
function Simulation:time() return own(self).timeline.step * own(self).dt end

---@return lippmann.Info
function Simulation:info()
    local state = own(self)
    local info = state.last_info or live(self).handle:info()
    info.cells, info.geometry = { table.unpack(state.case.domain.cells) }, state.case.domain.geometry
    for _, surfaces in ipairs { state.case.boundaries, state.case.solids } do
        for name, surface in pairs(surfaces) do
            if surface.slip_length then
                info.slip_lengths = info.slip_lengths or {}
                info.slip_lengths[name] = surface.slip_length < math.huge and surface.slip_length or "free"
            end
        end
    end
    for _, opening in ipairs(state.case.openings) do
        info.openings = info.openings or {}
        info.openings[opening.name] = openings.describe(opening)
    end
    info.species = next(state.case.species) and text.sorted_keys(state.case.species)
    info.floating = next(state.observer.floating) and schema.plain(state.observer.floating, "floating")
    info.warnings = { table.unpack(state.warnings) }
    return info
end

---@return lippmann.Measurements
function Simulation:measure()
    local state = live(self)
    state.measured = state.measured or checked(state.handle:measure())
    local copy = { time = self:time() }
    for name, value in pairs(state.measured) do
        copy[name] = value
    end
    return errors.strict(copy, "measurement")
end

--- Each drop on its own, from left to right.
---@return lippmann.Drop[]
function Simulation:drops()
    local state, carried = live(self), {}
    local drops = checked(state.handle:drops())
    for _, name in ipairs(species.names(state.case)) do
        carried[name] = checked(state.handle:drops_species(name))
    end
    for k, drop in ipairs(drops) do
        for name, readings in pairs(carried) do
            drop.species = drop.species or {}
            drop.species[name] = readings[k]
        end
        errors.strict(drop, "measurement of a drop")
    end
    return drops
end

--- The merges and splits so far, in a gap.
---@return lippmann.Event[]
function Simulation:events()
    local state = live(self)
    if state.case.domain.geometry ~= "gap" then
        errors.mistake(nil, 'only the geometry "gap" follows its drops; elsewhere, watch sim:drops()')
    end
    return (lineage.events(state.handle, 0))
end

---@param name string as for set_potential
---@return lippmann.Reading
function Simulation:electrode(name)
    local state = live(self)
    local reading = checked(state.handle:electrode(internals.terminal(state, name)))
    reading.capacitance = state.handle:capacitance(name) or 0 / 0 -- as after a run has diverged
    return errors.strict(reading, "reading")
end

---@param name string of a port or an open side
---@return lippmann.PortReading
function Simulation:port(name)
    local state, known = live(self), {}
    for _, opening in ipairs(state.case.openings) do
        known[opening.name] = true
    end
    if not next(known) then
        errors.mistake(nil, "the case has no port and no open side")
    end
    return errors.strict(
        checked(state.handle:port(schema.choice(known)(name, "the port or open side"))),
        "reading"
    )
end

local field_name = Snapshot.check_field

---@param field string
---@param x number
---@param y number
---@param z number? in three dimensions
---@return number
function Simulation:sample(field, x, y, z)
    local state = live(self)
    z = state.case.domain.size[3] and schema.number(z, "z") or nil
    return checked(
        state.handle:sample(field_name(field, "the field"), schema.number(x, "x"), schema.number(y, "y"), z)
    )
end

--- The values at the cells' centres: cell (i, j, k) is at i + (j - 1) * nx + (k - 1) * nx * ny.
---@param field string
---@return { [integer]: number, nx: integer, ny: integer, nz: integer? }
function Simulation:field(field)
    local state = live(self)
    local values = core.unpack_doubles(checked(state.handle:field(field_name(field, "the field"))))
    values.nx, values.ny, values.nz = table.unpack(state.case.domain.cells)
    return values
end

--- A view of the present state, whose fields are read only when wanted.
---@param sim lippmann.Simulation
---@return lippmann.Snapshot
local function present(sim) return live(sim).observer:look(sim:measure()) end

local FIELDS = optional(exports.check_fields)

--- A copy of the present state, to draw or export later.
---@param options { fields: string[]? }?
---@return lippmann.Snapshot
function Simulation:snapshot(options)
    local o, snapshot = schema.options(options or {}, { fields = FIELDS }), present(self)
    Snapshot.keep(snapshot, own(self).observer:fields(snapshot, o.fields))
    return snapshot
end

--- Writes the next frame of a sequence or, given a `file`, a lone figure.
---@param options lippmann.Figure?
---@return string path
---@return number[]? range of its first colour bar, so far
function Simulation:frame(options)
    local snapshot = present(self)
    local path, range = frames.write(options, snapshot)
    snapshot.read, snapshot.live = nil, false
    return path, range
end

--- Writes the next .vti file, and lists it in the .pvd.
---@param options { name: string?, fields: string[]? }?
---@return string path
function Simulation:vtk(options)
    local o = schema.options(
        options or {},
        { fields = FIELDS, name = optional(output.check_folder_name, "fields") }
    )
    local snapshot = present(self)
    return vtk.write(o.name, snapshot, own(self).observer:fields(snapshot, o.fields))
end

--- The interface, as lines with the drop on their left.
---@param options { file: string?, slice: lippmann.Slice? }?
---@return number[][][] lines each a list of { x, y }
function Simulation:outline(options) return exports.outline(present(self), options) end

--- The drop's surface in three dimensions, as triangles.
---@param options lippmann.MeshOptions?
---@return lippmann.Mesh
function Simulation:mesh(options) return present(self):mesh(options) end

--- Fields along a straight line.
---@param options lippmann.Profile
---@return table[] rows
function Simulation:profile(options) return exports.profile(present(self), options) end

--- By default, often enough to draw a smooth curve and seldom enough to cost little.
---@param sim lippmann.Simulation
---@param interval number?
---@param action function
---@return lippmann.Hook
local function at_each_row(sim, interval, action)
    local state = own(sim)
    local usual =
        math.floor(math.min(math.max(sim:info().time_scale / state.dt / 20, 250), 1000 * state.stride))
    local period = math.min(interval and interval / state.dt or usual, context.row_steps or math.huge)
    return state.timeline:every(state.timeline.step, period, action)
end

--- Follows fields at named points, with a column for each pair.
---@param options { at: table<string, number[]>, fields: string[], interval: number?, file: string? }
---@return lippmann.Hook
function Simulation:probes(options)
    local o = schema.options(options, {
        at = schema.named(space.vector(#own(self).case.domain.size)),
        fields = exports.check_fields,
        interval = optional(schema.positive),
        file = optional(exports.check_file, "probes.csv"),
    })
    local names = { "time" }
    local function read()
        local row, k = { time = self:time() }, 1
        for _, name in ipairs(text.sorted_keys(o.at)) do
            for _, field in ipairs(o.fields) do
                k = k + 1
                names[k] = name .. "." .. field
                row[names[k]] = self:sample(field, table.unpack(o.at[name]))
            end
        end
        return row
    end
    read()
    return at_each_row(self, o.interval, function() exports.append(o.file, names, { read() }) end)
end

local SERIES = { interval = optional(schema.positive), columns = optional(schema.named(schema.callable), {}) }

--- Sets how often series.csv gets a row, and adds columns to it. The command starts one by itself.
---@param options { interval: number?, columns: table<string, lippmann.Condition>? }
function Simulation:series(options)
    local state, o = live(self), schema.options(options, SERIES)
    for name in pairs(state.potentials) do
        o.columns["potential_" .. name] = function()
            local signal = state.potentials[name] or checked(state.handle:electrode(name)).potential
            return schedules.uniform_value(signal, self:time())
        end
    end
    if state.series_hook then
        state.series_hook:cancel()
        state.series.replaced = true
    end
    state.series = Series.new(#state.case.domain.size, o.columns, state.observer:columns(), function()
        local measured = not (state.last_info or state.broken) and self:measure()
        return measured, measured and state.observer:remember(measured)
    end)
    if state.case.domain.geometry == "gap" and state.case.has_drop then
        state.series.beside = function(suffix) lineage.write(self, state, suffix) end
    end
    state.series_hook = at_each_row(self, o.interval, function() state.series:add() end)
end

return Simulation
