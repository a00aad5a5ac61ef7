format: 1
name: breezes
world: samples.yaml
samples: 6
random:
  environment.wind_mps: {kind: uniform, min: 0, max: 3}
