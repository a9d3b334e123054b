"""The methods that solve the model. Nothing outside this package touches HiGHS."""
