"""How far to trust the methods: model comparison, backtests and coverage studies."""
