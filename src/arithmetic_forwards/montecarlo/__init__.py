"""The simulator of Hull-White, G2++ and every other model of the form (12).

One run of `simulate_factors` goes through these files:

 1. `simulate` checks the arguments, and picks the days and the estimators.
 2. `simulator` loops over blocks of paths, which `pool` shares between threads.
 3. `draws` generates each block's normal samples from the seed.
 4. `stepper` moves the factors x from one day to the next, by their exact distribution.
 5. `day` turns x into that day's rate R_k, its likelihood ratio L and its discount factors.
 6. `estimators` has one function for each of the note's expressions for 𝒜_k, in those terms.
 7. `estimate` turns their sums into values and standard errors.
 8. `trust` decides whether there are enough paths for a reliable standard error.

`paths` uses the same stepper to return whole paths. `given` estimates the factors from the paths of
a user's own model, which `given_checks` examines first.
"""
