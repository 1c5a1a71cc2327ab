"""Pictures. Only this package imports matplotlib and scipy."""
