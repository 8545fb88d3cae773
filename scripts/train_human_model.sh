#!/bin/sh
# Rebuilds the bundled human model. Run it from the top of the project, then build the program again.
exec ${DORMOUSE:-cargo run --release --no-default-features --} train "${DORMOUSE_DATA:?}/human-bands" \
    --learner ensemble --out assets/models/human.json \
    --notes "Trained on band powers of Fpz-Cz, Pz-Oz and a horizontal EOG from healthy adults of 25 to 101 years, with \
the experts' stages of Sleep-EDF Expanded (Kemp et al. 2000, PhysioNet, ODC-By; powers from GitHub \
rohnns/automated-sleep-staging). N1 is weak: it finds under half of it. It has seen no children and no patients. \
For research only; it is not a medical device."
