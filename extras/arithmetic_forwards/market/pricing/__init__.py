"""The pricing of legs, coupons and futures, and the models that are fitted to swaptions."""
