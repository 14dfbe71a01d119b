--- Takes snapshots of a running simulation, and keeps the history that their traces show.
local Snapshot = require "lippmann.results.snapshot"
local errors = require "lippmann.base.errors"
local find_bodies = require "lippmann.simulation.bodies"
local find_scene = require "lippmann.simulation.scene"
local schedules = require "lippmann.case.schedules"
local species = require "lippmann.case.species"
local text = require "lippmann.base.text"
local thin = require "lippmann.simulation.thin"

--- Past this many rows, every other one is dropped.
local LONGEST_HISTORY = 2000
local OF_AN_OPENING = { "flow_rate", "pressure", "volume" }
local OF_A_SPECIES = { "total", "mean", "spread" }

---@class lippmann.Observer
---@field handle userdata
---@field case table
---@field definition table
---@field signals table<string, lippmann.Signal> the simulation's own table
---@field floating table<string, number> the conductors that have no signal, with their first charges
---@field history table[]
---@field scene lippmann.Scene? found when first wanted
---@field fixed (fun(name: string, low: integer[]?, high: integer[]?): string)? likewise
---@field thin lippmann.ThinReader? likewise
local Observer = {}
Observer.__index = Observer

---@param handle userdata
---@param case table
---@param definition table
---@param signals table<string, lippmann.Signal>
---@return lippmann.Observer
function Observer.new(handle, case, definition, signals)
    local self = { handle = handle, case = case, definition = definition, signals = signals, history = {} }
    self.floating = {}
    for _, bodies in ipairs { case.electrodes, case.solids } do
        for name, body in pairs(bodies) do
            self.floating[name] = body.charge
        end
    end
    return setmetatable(self, Observer)
end

--- A snapshot keeps the scene that it was taken in.
---@param name string
---@param floats boolean
function Observer:note_floating(name, floats)
    if floats == (self.floating[name] ~= nil) then
        return
    end
    self.floating[name] = floats and errors.checked(self.handle:electrode(name)).charge or nil
    local scene = self.scene and {}
    for key, value in pairs(self.scene or {}) do
        scene[key] = key == "floating" and text.sorted_keys(self.floating) or value
    end
    self.scene = scene
end

--- The columns of the history that openings, floating conductors and species add to a series.
---@return string[]
function Observer:columns()
    local names = {}
    for _, name in ipairs(text.sorted_keys(self.floating)) do
        names[#names + 1] = "potential_" .. name
    end
    for _, opening in ipairs(self.case.openings) do
        for _, quantity in ipairs(OF_AN_OPENING) do
            names[#names + 1] = quantity .. "_" .. opening.name
        end
    end
    for _, name in ipairs(species.names(self.case)) do
        for _, quantity in ipairs(OF_A_SPECIES) do
            names[#names + 1] = quantity .. "_" .. name
        end
    end
    return table.move(
        { "phase_inflow", "charge_inflow" },
        1,
        self.case.openings[1] and 2 or 0,
        #names + 1,
        names
    )
end

--- Adds a row to the history. Its `voltage` is the largest applied potential or, with both signs, their span.
---@param measured lippmann.Measurements
---@return table row
---@return table<string, number> potentials
function Observer:remember(measured)
    local row, potentials, history, low, high = {}, {}, self.history, 0, 0
    for name, value in pairs(measured) do
        row[name] = value
    end
    for name, signal in pairs(self.signals) do
        -- A trace may be asked for later. The reading shares the solve that the measurement has made.
        local potential = schedules.uniform_value(signal, row.time)
            or errors.checked(self.handle:electrode(name)).potential
        potentials[name], row["potential_" .. name] = potential, potential
        low, high = math.min(low, potential), math.max(high, potential)
        row.voltage = high > 0 and high - low or low
    end
    for name in pairs(self.floating) do
        potentials[name] = errors.checked(self.handle:electrode(name)).potential
        row["potential_" .. name] = potentials[name]
    end
    for _, opening in ipairs(self.case.openings) do
        local reading = errors.checked(self.handle:port(opening.name))
        for _, quantity in ipairs(OF_AN_OPENING) do
            row[quantity .. "_" .. opening.name] = reading[quantity]
        end
    end
    for _, name in ipairs(species.names(self.case)) do
        local reading = errors.checked(self.handle:species(name))
        for _, quantity in ipairs(OF_A_SPECIES) do
            row[quantity .. "_" .. name] = reading[quantity]
        end
    end
    while history[1] and history[#history].time >= row.time do
        history[#history] = nil
    end
    for k = 2, #history >= LONGEST_HISTORY and #history or 0 do
        history[k] = history[2 * k - 1]
    end
    history[#history + 1] = row
    return row, potentials
end

--- Its fields are read when they are wanted, and so before the next step.
---@param measured lippmann.Measurements
---@return lippmann.Snapshot
function Observer:look(measured)
    self.scene = self.scene or find_scene(self.case, self.definition, self.handle:info(), self.floating)
    self.fixed = self.fixed or find_bodies(self.scene, self.definition)
    self.thin = self.thin or thin.reader(self.handle, self.scene, self.fixed)
    local row, potentials = self:remember(measured)
    return Snapshot.new {
        scene = self.scene,
        measured = row,
        potentials = potentials,
        history = self.history,
        fixed = self.fixed,
        thin = self.thin,
        live = true,
        read = function(field, low, high)
            return errors.checked(self.handle[low and "box" or "field"](self.handle, field, low, high))
        end,
    }
end

--- Those that a copy of a snapshot holds.
---@param snapshot lippmann.Snapshot
---@param named string[]?
---@return table<string, true>
function Observer:fields(snapshot, named)
    return Snapshot.fields_to_keep(
        snapshot,
        named,
        next(self.signals) ~= nil or self.case.initial.charge ~= nil or self.handle:info().debye_length > 0
    )
end

return Observer
