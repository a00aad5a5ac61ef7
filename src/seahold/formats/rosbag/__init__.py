"""Recordings: rosbag2 bags in one MCAP file, written and read without ROS."""
