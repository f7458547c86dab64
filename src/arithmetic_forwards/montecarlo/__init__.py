"""The simulator of Hull-White, G2++ and every other model of the form (12).

One run of `simulate_factors` goes through these files:

1. `simulate` checks the arguments, and picks the days and the estimators.
2. `simulator` has the loop over blocks of paths, which `pool` shares between threads.
3. `draws` gives a block its normals, from the seed alone.
4. `stepper` moves the factors x from one day to the next, by their exact law.
5. `day` turns x into that day's rate R_k, its likelihood L and its discounting.
6. `estimators` has one function for each of the note's expressions for 𝒜_k, in those terms.
7. `estimate` turns their sums into values and standard errors.
8. `trust` says when the paths are too few for a standard error.

`paths` keeps whole paths from the same stepper, for a reader to look at. `given` takes the paths of
a reader's own model, which `given_checks` examines first.
"""
