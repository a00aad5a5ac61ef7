format: 1
name: all-round
description: Four allocators hold the barge at every 30° to one weather, with and without integral action.
world: all-round
set:
  task: {}  # Hold the heading that it starts with.
  duration_s: 900
grid:
  allocator: [sqp, blind, zones, pinv]
  controller.integral: [false, true]
  start.heading_deg: {from: 0, to: 330, step: 30}
