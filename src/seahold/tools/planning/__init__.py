"""Route plans for people: areas to cover, and the files that ground stations open."""
