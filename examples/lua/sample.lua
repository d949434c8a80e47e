#!/usr/bin/env lua
--[==[ A queue of jobs, run in order of cost.
       A comment like this one may hold ]] or --. ]==]
local Queue <const> = {}
Queue.__index = Queue

function Queue.new(name, ...)
  return setmetatable({ name = name, jobs = { ... }; ["spent"] = 0x0, }, Queue)
end

function Queue:push(job)
  local jobs, at = self.jobs, #self.jobs + 1
  while at > 1 and jobs[at - 1].cost > job.cost do
    jobs[at] = jobs[at - 1] -- Make room.
    at = at - 1
  end
  jobs[at] = job
end

local function describe(job)
  if job.cost >= 1e3 then
    return ("%s is \"heavy\""):format(job.name)
  elseif not job.name or job.flags & 1 << 2 ~= 0 then
    return [[a job
without a name]]
  else
    return job.name .. ': ' .. job.cost // 2 ^ -1
  end
end

local queue = Queue.new "nightly"
for step = 10, 1, -3 do
  queue:push { name = 'job' .. step, cost = step * 12.5, flags = 0 }
end

for _, job in ipairs(queue.jobs) do
  if job.cost % 2 == 1 then goto continue end
  repeat
    queue.spent, job.cost = queue.spent + 1, job.cost - 50
  until job.cost < 0
  print(describe(job), pcall(function(...) return select('#', ...), nil, true end))
  ::continue::
end
