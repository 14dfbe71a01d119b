--- series.csv: a simulation's measurements against time, a row at a time.
local output = require "lippmann.output"
local schema = require "lippmann.schema"
local text = require "lippmann.text"

local MEASURED = [[time contact_radius apparent_angle height clearance attached centroid_x centroid_y
    velocity_x velocity_y deformation volume drop_count max_speed phase_total charge_total free_energy
    kinetic_energy electric_energy contact_left_x contact_right_x angle_left angle_right]]

---@class lippmann.Series
---@field names string[]
---@field columns table<string, fun(measured: lippmann.Measurements): any>
---@field path string?
---@field last_time number?
local Series = {}
Series.__index = Series

--- Text is quoted, and kept from being run as a formula by a spreadsheet.
---@param value any
---@return string
local function cell(value)
    if type(value) == "number" then
        return ("%.12g"):format(value)
    elseif type(value) ~= "string" then
        return value == nil and "" or value and "1" or "0"
    end
    value = value:gsub("^[=+%-@\t\r]", "'%0")
    return value:find '[,;"\r\n]' and '"' .. value:gsub('"', '""') .. '"' or value
end

---@param columns table<string, fun(measured: lippmann.Measurements): any> besides the measurements
---@return lippmann.Series
function Series.new(columns)
    local names = {}
    for name in MEASURED:gmatch "%S+" do
        names[#names + 1] = not columns[name] and name or nil
    end
    for _, name in ipairs(text.sorted_keys(columns)) do
        names[#names + 1] = name
    end
    return setmetatable({ names = names, columns = columns }, Series)
end

---@param path string
---@param mode string
---@param cells string[]
local function write_row(path, mode, cells)
    local file <close> = output.checked(io.open(path, mode))
    output.checked(file:write(table.concat(cells, ","), "\n"))
    output.checked(file:flush())
end

---@param measured lippmann.Measurements
function Series:add(measured)
    if measured.time == self.last_time then
        return
    end
    local header, row = {}, {}
    for k, name in ipairs(self.names) do
        local value = rawget(measured, name)
        if self.columns[name] then
            value = self.columns[name](measured)
        end
        if type(value) == "table" or type(value) == "function" then
            schema.refuse("the column " .. name, "a number, text, true or false", value)
        end
        header[k], row[k] = cell(name), cell(value)
    end
    if not self.path then
        self.path = output.next_series()
        write_row(self.path, "wb", header)
    end
    write_row(self.path, "ab", row)
    self.last_time = measured.time
end

return Series
