"""The typed records of control devices and of reporting. `compliance.kinds` lists every kind."""
