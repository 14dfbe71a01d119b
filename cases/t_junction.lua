-- Water enters a channel of oil from a side branch, and is cut into drops. The section is planar.
local lp = require "lippmann"

local p = lp.parameters {
    capillary = 0.03, -- the oil's viscosity times its mean speed, over the tension
    flow_ratio = 0.4, -- of the water to the oil
    drops = 2,
    cells_per_width = 26,
    frames = true,
}
local w, tension, oil = 100e-6, 0.005, lp.fluids.silicone_oil { viscosity = 0.01 }
local flow_rate = p.capillary * tension / oil.viscosity * w
local branch = lp.shapes.box { from = { 1.5 * w, -2 * w }, to = { 2.5 * w, w } }

local sim = lp.simulation {
    domain = {
        origin = { 0, -w },
        size = { 7 * w, 2 * w },
        cells = { 7 * p.cells_per_width, 2 * p.cells_per_width },
    },
    drop = lp.fluids.water,
    ambient = oil,
    surface_tension = tension,
    solids = {
        chip = {
            shape = lp.shapes.half_plane { point = { 0, 0 }, normal = { 0, 1 } } - branch,
            contact_angle = 170,
        },
    },
    initial = {
        drop = lp.shapes.circle { center = { 2 * w, 0 }, radius = w / 2 }
            + lp.shapes.box { from = { 1.4 * w, -2 * w }, to = { 2.6 * w, -0.1 * w } },
    },
    ports = {
        oil = { boundary = "left", from = 0, to = w, flow_rate = flow_rate, fluid = "ambient" },
        water = { boundary = "bottom", from = 1.5 * w, to = 2.5 * w, flow_rate = p.flow_ratio * flow_rate },
    },
    boundaries = {
        top = { contact_angle = 170 },
        bottom = { contact_angle = 170 },
        right = { type = "open" },
    },
}

-- Each drop is measured once it is free, and then followed until it has left.
local period, moments, areas = w * w / (p.flow_ratio * flow_rate), {}, {}
for k = 1, p.drops do
    local hook = sim:every(period / 2, function() table.insert(moments, sim:snapshot()) end)
    sim:run { duration = 10 * period, stop = function(water) return water.drop_count > 1 end }
    hook:cancel()
    if sim:measure().drop_count == 1 then
        print "The water runs on as a stream, and makes no drops."
        break
    end
    areas[k] = sim:drops()[2].volume / w ^ 2
    print(
        ("Drop %d breaks off at %.1f ms, with an area of %.2f widths squared."):format(
            k,
            1e3 * sim:time(),
            areas[k]
        )
    )
    sim:run { duration = period / 10 }
    table.insert(moments, sim:snapshot())
    sim:run {
        duration = k < p.drops and 10 * period or 0,
        stop = function(water) return water.drop_count == 1 end,
    }
end
lp.record { areas = areas }
if p.frames then
    local last = table.move(moments, math.max(#moments - 3, 1), #moments, 1, {})
    lp.frame { file = "strip.png", strip = last, columns = 2, width_mm = 183, streamlines = { color = "gray" } }
end
