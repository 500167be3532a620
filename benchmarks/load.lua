-- wrk script: post a 20-word sentence of ever-new words if asked, and print a summary as JSON.
wrk.method = "POST"
local sentence = "When the last ferry of the evening had left, the passengers who missed it walked to the inn near "
local counter = 0

function init(arguments)
  fresh = arguments[1]
end

function request()
  counter = counter + 1
  local word = fresh and string.format("zq%sx%d.Vy%dk", fresh, counter, counter) or "town."
  return wrk.format(nil, nil, nil, sentence .. word)
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '\n{"requests": %d, "seconds": %f, "p50_ms": %f, "p99_ms": %f, "failed": %d}\n',
    summary.requests, summary.duration / 1e6, latency:percentile(50) / 1000, latency:percentile(99) / 1000,
    errors.connect + errors.read + errors.write + errors.timeout + errors.status))
end
