"""The far side of the drivers: instruments that talk NMEA, and a board that talks MAVLink."""
