--- What the command line asks of the script that is running. In another host these defaults hold.
---@class lippmann.Context
---@field out string the output folder
---@field quiet boolean no progress
---@field threads integer?
---@field case string? the script's path, under the command
---@field before_step fun()? called once, before the first step
---@field simulations lippmann.Simulation[]? under the command, every one made so far
---@field checking boolean? write nothing
return { out = "out", quiet = true }
