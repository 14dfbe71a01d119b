--- Units as people and instruments write them.
local schema = require "lippmann.base.schema"

local units = {}

--- `kind` is the SI unit that `factor` converts to.
---@class lippmann.Unit
---@field factor number
---@field kind string
---@field written string

local PREFIXES = { f = 1e-15, p = 1e-12, n = 1e-9, u = 1e-6, m = 1e-3, [""] = 1, k = 1e3 }
local PREFIX_NAMES = { pico = "p", nano = "n", ["mi[ck]ro"] = "u", ["mill?i"] = "m", centi = "c", kilo = "k" }
local NAMES = {}
for symbol, names in pairs {
    s = "second sec sek sekunde sekunden seconde segundo secondi",
    V = "volt voltio",
    m = "metre meter",
    A = "amp ampere",
} do
    for name in names:gmatch "%S+" do
        NAMES[name] = symbol
    end
end
--- In this order, as Russian symbols are written.
local CYRILLIC = "мин=min Па=Pa Гц=Hz мк=u м=m к=k н=n п=p с=s В=V А=A л=L"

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
    inch = { 0.0254, "m" },
    inche = { 0.0254, "m" }, -- the plural, less its s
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
    local symbol = (written:sub(1, 80):match "^%s*(.*%S)" or "")
        :gsub("µ", "u")
        :gsub("μ", "u")
        :gsub("º", "°")
        :gsub("·", " ")
    for russian, latin in CYRILLIC:gmatch(symbol:find "[\208\209]" and "(%S+)=(%S+)" or "\0") do
        symbol = symbol:gsub(russian, latin)
    end
    symbol =
        symbol:gsub("^sm$", "cm"):gsub("V[ _]?rms$", "V"):gsub("V[ _]?RMS$", "V"):gsub("V[ _]?[dD][cC]$", "V")
    symbol = symbol:gsub("²", "^2"):gsub("³", "^3"):gsub("Pa[.*]?s$", "Pa s"):gsub(" s%^?%-1$", "/s")
    local factor, kind = simple(symbol)
    local over, under = symbol:match "^([^/]+)/([^/]+)$"
    if not factor and over and simple(over) and simple(under) then
        factor = simple(over) / simple(under)
        kind = select(2, simple(over)) .. "/" .. select(2, simple(under))
    end
    return factor and { factor = factor, kind = kind, written = written }
end

--- The unit of a drawing's lengths, in metres.
---@type lippmann.Check
function units.check_length(value, key)
    local unit = type(value) == "string" and units.parse(value == "in" and "inch" or value)
    if not (unit and unit.kind == "m" or schema.is_number(value) and value > 0) then
        schema.refuse(key, 'that of the file\'s lengths, such as "mm", or a number of metres', value)
    end
    return unit and unit.factor or value
end

return units
