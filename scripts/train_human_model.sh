#!/bin/sh
# Rebuilds the bundled human model. Run it from the top of the project, then build the program again.
set -e
${DORMOUSE:-cargo run --release --no-default-features --} train "${DORMOUSE_DATA:?}/human-bands" \
    --learner ensemble --out assets/models/human.json \
    --notes "Trained on band powers of Fpz-Cz, Pz-Oz and a horizontal EOG from healthy adults of 25 to 101 years, with \
the experts' stages of Sleep-EDF Expanded (Kemp et al. 2000, PhysioNet, ODC-By; powers from GitHub \
rohnns/automated-sleep-staging). N1 is weak: it finds under half of it. It has seen no children and no patients. \
For research only; it is not a medical device."
# A newly trained model is version 1 of its name, and the bundled version 1 is human-v1.json.
sed -i '1s/"name":"human","version":1/"name":"human","version":2/' assets/models/human.json
