--- What counts as a jump: a drop that was on its base clears it, and is then moving away from it.

--- In radii. A drop that only grazes its base has not left it.
local CLEARANCE = 0.1

---@class lippmann.Jump
---@field jumped boolean
---@field time number? at which it cleared its base
---@field speed number? of its centroid then, away from the base
---@field apex number? the greatest height of its centroid over the base, until it lands
---@field clearance number? the widest gap beneath it, likewise

--- The largest, since a jump may leave a droplet behind.
---@param sim lippmann.Simulation
---@return lippmann.Drop|lippmann.Measurements
local function main_drop(sim)
    local largest = sim:measure()
    for k, drop in ipairs(largest.drop_count > 1 and sim:drops() or {}) do
        largest = (k == 1 or drop.volume > largest.volume) and drop or largest
    end
    return largest
end

---@param sim lippmann.Simulation
---@return lippmann.Jump jump
---@return fun(hook: lippmann.Hook?) look brings it up to date
return function(sim)
    local jump, gap = { jumped = false }, CLEARANCE * sim:info().radius
    local last, last_time
    local function look(hook)
        local drop, time = main_drop(sim), sim:time()
        if not jump.jumped and last and last.clearance <= gap and drop.clearance > gap then
            local share = (gap - last.clearance) / (drop.clearance - last.clearance)
            local speed = last.rise_speed + share * (drop.rise_speed - last.rise_speed)
            if speed > 0 then
                jump.jumped, jump.time, jump.speed = true, last_time + share * (time - last_time), speed
            end
        end
        if jump.jumped and drop.attached then
            hook:cancel()
        elseif jump.jumped then
            jump.apex = math.max(jump.apex or 0, drop.elevation)
            jump.clearance = math.max(jump.clearance or 0, drop.clearance)
        end
        last, last_time = drop.volume > 0 and drop or nil, time
    end
    look()
    return jump, look
end
