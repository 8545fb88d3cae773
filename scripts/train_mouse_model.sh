#!/bin/sh
# Rebuilds the bundled mouse model. Run it from the top of the project, then build the program again.
set -e
${DORMOUSE:-cargo run --release --no-default-features --} train "${DORMOUSE_DATA:?}/mouse-cerebellar" \
    --out assets/models/mouse.json \
    --notes "Trained on power tables of cerebellar EEG, EEG and EMG with the manual stages of Wang, Guan, Yu et al. \
(GitHub yuhang316/Automatic-Sleep-Stage-Classification). Those data have no licence file; their paper offers them \
for academic use. For short epochs, the rates of change between stages are counted from the hypnograms of Rose et \
al. (OpenNeuro ds006366, CC0). Its accuracy was measured on 30 s epochs of one lab, and checked at 4 s on one mouse each of two others."
# A newly trained model is version 1 of its name, and the bundled version 1 is mouse-v1.json.
sed -i '1s/"name":"mouse","version":1/"name":"mouse","version":2/' assets/models/mouse.json
