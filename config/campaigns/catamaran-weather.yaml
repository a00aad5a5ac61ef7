format: 1
name: catamaran-weather
description: The catamaran sails a straight and a bend in 60 weathers, with wind from every side.
world: circuit
set:
  task.path: {speed_mps: 1.0, segments: [{straight_m: 50}, {radius_m: 20, turn_deg: 90}, {straight_m: 20}]}
grid:
  environment.wind_from_deg: {from: 0, to: 270, step: 90}
samples: 15
random:  # assumed, for a lake or a slow river
  environment.wind_mps: {kind: weibull, shape: 2, scale: 5, max: 10}
  environment.current_mps: {kind: uniform, min: 0, max: 0.4}
  environment.current_to_deg: {kind: uniform, min: 0, max: 360}
