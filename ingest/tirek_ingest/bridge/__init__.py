"""From a SeedLink server or a watched folder, through a spool on disk, to MQTT."""
