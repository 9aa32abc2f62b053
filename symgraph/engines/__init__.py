"""The ways to decide a property. Each is a module with `decide`, and a row of `portfolio`."""
