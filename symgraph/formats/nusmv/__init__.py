"""What NuSMV prints and reads beside its models: formulas, traces, and flat programs."""
