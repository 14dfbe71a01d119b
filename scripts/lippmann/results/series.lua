--- series.csv: a simulation's measurements against time, a row at a time.
local exports = require "lippmann.results.exports"
local output = require "lippmann.output"
local schema = require "lippmann.base.schema"
local text = require "lippmann.base.text"

local MEASURED = [[time contact_radius apparent_angle height clearance attached centroid_x centroid_y
    velocity_x velocity_y deformation volume drop_count max_speed phase_total charge_total free_energy
    kinetic_energy electric_energy contact_left_x contact_right_x angle_left angle_right]]
local MEASURED_IN_3D = " centroid_z velocity_z interface_area wetted_area contact_left_z contact_right_z"

--- Gives the measurements, and a row that has them and the last columns.
---@alias lippmann.Measure fun(): lippmann.Measurements|false, table?

---@class lippmann.Series
---@field names string[]
---@field columns table<string, fun(measured: lippmann.Measurements): any>
---@field measure lippmann.Measure
---@field file string? once it has a row
---@field beside fun(suffix: string)? writes other files at each row
---@field last_time number?
---@field replaced boolean? by another, though the collector may not have noticed
local Series = {}
Series.__index = Series

local count, started = 0, setmetatable({}, { __mode = "v" })
output.on_close(function() count = 0 end)

---@param dimensions integer
---@param columns table<string, fun(measured: lippmann.Measurements): any> besides the measurements
---@param last string[] the columns that follow those
---@param measure lippmann.Measure
---@return lippmann.Series
function Series.new(dimensions, columns, last, measure)
    local names = {}
    for name in (MEASURED .. (dimensions == 3 and MEASURED_IN_3D or "")):gmatch "%S+" do
        names[#names + 1] = not columns[name] and name or nil
    end
    for _, name in ipairs(text.sorted_keys(columns)) do
        names[#names + 1] = name
    end
    for _, name in ipairs(last) do
        names[#names + 1] = not columns[name] and name or nil
    end
    return setmetatable({ names = names, columns = columns, measure = measure }, Series)
end

--- Adds the present state, unless it has a row already.
function Series:add()
    local row, measured, known = {}, self.measure()
    if not measured or measured.time == self.last_time then
        return
    end
    for _, name in ipairs(self.names) do
        row[name] = known[name]
        if self.columns[name] then
            row[name] = self.columns[name](measured)
        end
        if type(row[name]) == "table" or type(row[name]) == "function" then
            schema.refuse("the column " .. name, "a number, text, true or false", row[name])
        end
    end
    if not self.file then
        count = count + 1
        self.file, started[count] = count == 1 and "series.csv" or ("series_%d.csv"):format(count), self
    end
    exports.append(self.file, self.names, { row })
    self.last_time = measured.time
    if self.beside then
        self.beside(self.file:match "^series(.*)%.csv$")
    end
end

--- Brings every series that is still being written up to the present.
function Series.catch_up()
    for k = 1, count do
        if started[k] and not started[k].replaced then
            started[k]:add()
        end
    end
end

return Series
