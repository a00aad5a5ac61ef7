format: 1
name: vrx
description: The WAM-V in VRX's sydney_regatta world, on Gazebo's clock.
vessel: wamv

drivers:
  use_sim_time: true
  sensor_topics:
    gnss: /wamv/sensors/gps/gps/fix
    imu: /wamv/sensors/imu/imu/data
    imu_north: "true"
  thruster_topics:
    left: {thrust: /wamv/thrusters/left/thrust, azimuth: /wamv/thrusters/left/pos}
    right: {thrust: /wamv/thrusters/right/thrust, azimuth: /wamv/thrusters/right/pos}

# With this origin, `map` is Gazebo's world frame. The task is a short loop off the start.
origin: {lat: -33.724223, lon: 150.679736}
start: {east_m: -532, north_m: 162, heading_deg: 32.7}
task:
  return_home: true
  waypoints:
    - {name: out, east_m: -518, north_m: 184}
    - {name: station, east_m: -490, north_m: 200, hold_s: 10}
    - {name: back, east_m: -518, north_m: 184}
