"""The engine: the law of r = Σνⱼzⱼ²/Σzⱼ² for independent standard normal zⱼ, at any roots ν."""
