--- The benchmarks: what is run, and what each result is held to.

---@class validation.Check
---@field label string
---@field quantity string in result.json
---@field reference number|boolean
---@field percent number? the relative error allowed
---@field within number? the absolute error allowed

---@class validation.Study
---@field title string
---@field about string
---@field jobs (runner.Job|validation.Check[])[]

---@type validation.Study[]
local studies = {}
local GEOMETRIES = { "planar", "axisymmetric" }

---@param title string
---@param case string in cases/
---@param about string
---@return fun(label: string, set: table, checks: table[]) add_run each check is { name, quantity, reference }
local function study(title, case, about)
    local path = ("cases/%s.lua"):format(case)
    local jobs = {}
    studies[#studies + 1] =
        { title = title, about = ("[%s](../%s). %s"):format(path, path, about), jobs = jobs }
    return function(label, set, checks)
        for _, check in ipairs(checks) do
            check.label, check.quantity, check.reference = label .. ": " .. check[1], check[2], check[3]
        end
        checks.case, checks.set = path, set
        jobs[#jobs + 1] = checks
    end
end

local add = study(
    "Drop at rest",
    "validation/laplace",
    [[24 cells a radius, after 100,000 steps. The
residual speed is the largest anywhere, over the capillary speed √(γ/ρr).]]
)
for _, geometry in ipairs(GEOMETRIES) do
    for _, ratio in ipairs { 1000, 0.001 } do
        add(
            ("%s, density ratio %g"):format(geometry, ratio),
            { geometry = geometry, density_ratio = ratio, steps = 100000 },
            {
                { "pressure jump over Laplace's", "jump_over_laplace", 1, percent = 1 },
                { "change in volume", "volume_change", 0, within = 0.005 },
                { "residual speed", "residual_speed", 0, within = 0.005 },
            }
        )
    end
end

add = study(
    "Conservation",
    "validation/conservation",
    [[Relative changes while a charged drop falls
and splashes in a closed box.]]
)
for _, geometry in ipairs(GEOMETRIES) do
    add(geometry, { geometry = geometry, steps = 20000 }, {
        { "phase", "phase_change", 0, within = 1e-10 },
        { "charge", "charge_change", 0, within = 1e-10 },
    })
end

add = study(
    "Contact angles",
    "validation/contact_angle",
    [[24 cells a radius. Each drop starts at 90°,
except those at 160°, which start there and must stay on the wall.]]
)
for _, angle in ipairs { 30, 60, 120, 150, 160 } do
    for _, kind in ipairs {
        { "planar", 100 },
        { "planar", 0.01 },
        { "axisymmetric", 100 },
        { "axisymmetric", 0.01 },
    } do
        local set = {
            angle = angle,
            start = angle == 160 and 160 or 90,
            geometry = kind[1],
            density_ratio = kind[2],
            duration = 100,
        }
        local check = angle == 160 and { "stays at 160°", "attached", true }
            or { "angle", "angle", angle, within = 2 }
        add(("%s, density ratio %g"):format(kind[1], kind[2]), set, { check })
    end
end

add = study(
    "Lippmann's law",
    "validation/lippmann",
    [[A drop at 120° in air, on 1 µm of relative
permittivity 2, at 24 cells a radius. The angle follows from the solved potential. The reference is
Lippmann's, or Young's for the drop that does not conduct.]]
)
for _, run in ipairs { { 40, 107.7 }, { 60, 93.3 }, { 80, 73.3 }, { -80, 73.3 } } do
    add(run[1] .. " V", { voltage = run[1] }, { { "angle", "angle", run[2], within = 2 } })
end
add("80 V, planar", { voltage = 80, geometry = "planar" }, { { "angle", "angle", 73.3, within = 2 } })
add("80 V, no conduction", { voltage = 80, conductivity = 0 }, { { "angle", "angle", 120, within = 2 } })

add = study(
    "Planar drop in a field",
    "validation/drop_deformation",
    [[25 cells a radius. The reference
is a converged boundary-integral solution for a sharp interface in the same box, good to about 0.4%
(1% for S = 60). Speeds are in units of εE²r/μ, positive from the equator to the poles. Where R is
near S the circulation is as weak as the scheme's spurious currents, and is held to an absolute limit.]]
)
for _, drop in ipairs {
    { R = 5, S = 5, Ca = 0.2, 0.03328, 0 },
    { R = 5, S = 60, Ca = 0.2, -0.21664, -0.265 },
    { R = 1, S = 2, Ca = 0.2, -0.04779, -0.0595 },
    { R = 1.75, S = 3.5, Ca = 0.1, -0.01993, -0.0561 },
    { R = 3.25, S = 3.5, Ca = 0.1, 0.00858, -0.0035 },
    { R = 4.75, S = 3.5, Ca = 0.1, 0.01956, 0.0099 },
} do
    local speed = { "surface speed", "surface_speed", drop[2] }
    speed.percent, speed.within = math.abs(drop[2]) > 0.02 and 25 or nil, 0.005
    add(
        ("R = %g, S = %g, Ca = %g"):format(drop.R, drop.S, drop.Ca),
        { R = drop.R, S = drop.S, Ca = drop.Ca },
        {
            { "D", "deformation", drop[1], percent = drop.S == 60 and 20 or 8 },
            speed,
        }
    )
end

add = study(
    "Axisymmetric drop in a field",
    "validation/drop_deformation",
    [[25 cells a radius. The
reference is Taylor's theory with Ajayi's second order, for an unbounded fluid; the formulas were
re-derived, not taken from those papers.]]
)
for _, drop in ipairs { { 5, 0.5, 0.05, 0.01889 }, { 5, 5, 0.1, 0.01895 }, { 1, 2, 0.1, -0.02165 } } do
    local set = { geometry = "axisymmetric", R = drop[1], S = drop[2], Ca = drop[3] }
    add(
        ("R = %g, S = %g, Ca = %g"):format(table.unpack(drop)),
        set,
        { { "D", "deformation", drop[4], percent = 8 } }
    )
end

add = study(
    "Ringing drop",
    "validation/oscillation",
    [[24 cells a radius, against the theory of the
second mode for small amplitude and low viscosity.]]
)
for _, geometry in ipairs(GEOMETRIES) do
    add(geometry, { geometry = geometry }, {
        { "period over theory", "period_over_theory", 1, percent = 3 },
        { "decay rate over theory", "decay_over_theory", 1, percent = 15 },
    })
end

add = study("Rising bubble", "validation/rising_bubble", "32 cells a radius, against Hysing et al. (2009).")
add("case 1", {}, {
    { "centroid at t = 3", "centroid", 1.081, percent = 1 },
    { "peak speed", "peak_speed", 0.2417, percent = 2 },
})

add = study("Voltage release", "voltage_release", "32 cells a radius, with air's true density and viscosity.")
add("95 V", { voltage = 95 }, { { "jumps", "jumped", true } })
add("35 V", { voltage = 35 }, { { "jumps", "jumped", false } })

return studies
