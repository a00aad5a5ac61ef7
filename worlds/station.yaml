format: 1
name: station
description: A DP vessel holds station for half an hour, in a calm until its weather is set.
vessel: bgl1
origin: {lat: -22.6, lon: -40.4}
step_s: 0.25
duration_s: 1800
environment:  # The bow points north.
  gust_ratio: 0.1
task:
  settle_s: 600
