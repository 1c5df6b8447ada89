# Every key is optional: see docs/configuration.md.
advice:
  target_utilisation: 0.7
