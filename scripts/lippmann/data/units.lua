--- Units as people and instruments write them.
local units = {}

--- `kind` is the SI unit that `factor` converts to.
---@class lippmann.Unit
---@field factor number
---@field kind string
---@field written string

local PREFIXES = { f = 1e-15, p = 1e-12, n = 1e-9, u = 1e-6, m = 1e-3, [""] = 1, k = 1e3 }
local PREFIX_NAMES = { pico = "p", nano = "n", micro = "u", milli = "m", centi = "c", kilo = "k" }
local NAMES = { second = "s", sec = "s", sek = "s", volt = "V", metre = "m", meter = "m", amp = "A" }

---@type table<string, [number, string]>
local KNOWN = {
    min = { 60, "s" },
    minute = { 60, "s" },
    h = { 3600, "s" },
    hour = { 3600, "s" },
    cm = { 1e-2, "m" },
    micron = { 1e-6, "m" },
    bar = { 1e5, "Pa" },
    mbar = { 100, "Pa" },
    MPa = { 1e6, "Pa" },
    MHz = { 1e6, "Hz" },
    ["MV/m"] = { 1e6, "V/m" },
    cP = { 1e-3, "Pa s" },
    Vrms = { 1, "V" },
    Vdc = { 1, "V" },
    ["°"] = { 1, "°" }, -- as the engine takes angles
    deg = { 1, "°" },
    degree = { 1, "°" },
    rad = { 180 / math.pi, "°" },
    ["%"] = { 0.01, "1" },
    ["1"] = { 1, "1" },
    ["-"] = { 1, "1" },
    ["a.u."] = { 1, "1" },
}
for prefix, factor in pairs(PREFIXES) do
    for symbol in ("s,V,m,A,C,F,J,W,N,S,Pa,Hz,Pa s"):gmatch "[^,]+" do
        KNOWN[prefix .. symbol] = { factor, symbol }
    end
    KNOWN[prefix .. "g"] = { 1e-3 * factor, "kg" }
    KNOWN[prefix .. "L"] = { 1e-3 * factor, "m^3" }
    KNOWN[prefix .. "l"] = KNOWN[prefix .. "L"]
end
--- For files in capitals. "MV" is left out, as it may be mega or milli.
local ANY_CASE =
    { s = "s", ms = "ms", us = "us", ns = "ns", v = "V", kv = "kV", mm = "mm", cm = "cm", um = "um" }

---@param symbol string with no quotient
---@return number? factor
---@return string? kind
local function simple(symbol)
    local base, power = symbol:match "^(%a+)%^?([23])$"
    local word = (base or symbol):lower():gsub("(...)s$", "%1")
    for name, prefix in pairs(PREFIX_NAMES) do
        word = word == "micron" and word or word:gsub("^" .. name .. "[ -]?", prefix)
    end
    local named = NAMES[word] or NAMES[word:sub(2)] and word:sub(1, 1) .. NAMES[word:sub(2)]
    local known = KNOWN[base or symbol]
        or KNOWN[named or ANY_CASE[word] or symbol == "mv" and "mV" or #word > 2 and word]
    if known and power then
        return known[1] ^ tonumber(power), known[2] .. "^" .. power
    end
    return table.unpack(known or {})
end

---@param written string such as "µs" or "mm/s"
---@return lippmann.Unit?
function units.parse(written)
    local symbol =
        written:match("^%s*(.-)%s*$"):gsub("µ", "u"):gsub("μ", "u"):gsub("º", "°"):gsub("·", " ")
    symbol = symbol:gsub("²", "^2"):gsub("³", "^3"):gsub("Pa[.*]?s$", "Pa s"):gsub(" s%^?%-1$", "/s")
    local factor, kind = simple(symbol)
    local over, under = symbol:match "^([^/]+)/([^/]+)$"
    if not factor and over and simple(over) and simple(under) then
        factor = simple(over) / simple(under)
        kind = select(2, simple(over)) .. "/" .. select(2, simple(under))
    end
    return factor and { factor = factor, kind = kind, written = written }
end

--- Splits a column's heading, such as "t (ms)", "t [ms]", "t / ms", "t in ms" or "t_ms".
---@param heading string
---@return string name
---@return lippmann.Unit?
---@return string? unknown what stands in brackets, if that is no unit
function units.split(heading)
    heading = heading:gsub("（", "("):gsub("）", ")")
    local unknown
    for start, inside in heading:gmatch "()%s*[(%[]([^()%[%]]+)[)%]]" do
        if units.parse(inside) then
            return heading:sub(1, start - 1), units.parse(inside)
        end
        unknown = inside
    end
    for _, pattern in
        ipairs(
            unknown and {}
                or { "^(.-%S)%s+in%s+(%S+)$", "^(.-%S)%s*[/,]%s*(%S+)$", "^(.*[^%d%s])[%s_]+(%S+)$" }
        )
    do
        local name, last = heading:match(pattern)
        local unit = last and units.parse(last)
        -- A word may just be part of the name, as in "Channel A", "t_h" or "speed_min".
        local suffix = pattern:find "_"
        if unit and not (suffix and (#last == 1 and not last:find "[sV]" or last == "min" and #name > 4)) then
            return name, unit
        end
    end
    return heading, nil, unknown
end

--- What a name says that a quantity is, if anything.
---@param name string
---@return "s"|"V"|nil
function units.kind_of(name)
    name = name:lower()
    return (name == "t" or name:find "^time%f[%A]" or name:find "^zeit" or name:find "^temps$") and "s"
        or (name:find "voltage$" or name:find "^spannung$" or name:find "^potential$") and "V"
        or nil
end

return units
