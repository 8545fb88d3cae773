//! Classifiers as model files have them. These definitions never change, since stored models must open for ever.
//!
//! Each is a remote definition in serde's sense. A working type that departs from it no longer compiles, and then
//! needs a conversion here.

use crate::boost::{Class, Tree};
use crate::components::Axes;
use crate::forest::Node;
use crate::logistic::Planes;
use crate::scale::Reduction;
use crate::svm::Machines;
use crate::{Booster, Cascade, Classifier, Forest, Logistic, Neighbours, Projection, Scaler, Svm, Switch};

/// Defines the stored form of each working type, and serialises the type through it. What is read must pass `if`.
#[doc(hidden)]
#[macro_export]
macro_rules! stored_forms {
    ($($working:ident as $name:literal $(if $check:path)? => { $($form:tt)+ })+) => {$(
        const _: () = {
            #[derive(serde::Serialize, serde::Deserialize)]
            #[serde(remote = $name)]
            $($form)+

            impl serde::Serialize for $working {
                fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                    Stored::serialize(self, to)
                }
            }

            impl<'de> serde::Deserialize<'de> for $working {
                fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                    let read = Stored::deserialize(from);
                    $(if read.as_ref().is_ok_and(|read| !$check(read)) {
                        return Err(serde::de::Error::custom("its parts do not fit together"));
                    })?
                    read
                }
            }
        };
    )+};
}

stored_forms! {
    Classifier as "Classifier" => {
        #[serde(rename_all = "kebab-case")]
        enum Stored {
            Boost(Booster), Forest(Forest), Logistic(Logistic), Svm(Svm), Neighbours(Neighbours),
            Cascade(Box<Cascade>), Projection(Box<Projection>), Switch(Box<Switch>),
        }
    }
    Booster as "Booster" if Booster::is_sound => { struct Stored { width: usize, classes: Vec<Class> } }
    Class as "Class" => { struct Stored { bias: f32, trees: Vec<Tree> } }
    Forest as "Forest" => { struct Stored { classes: usize, means: Vec<f32>, trees: Vec<Vec<Node>> } }
    Node as "Node" => { #[serde(untagged)] enum Stored { Leaf(Option<usize>), Split(usize, f32, usize) } }
    Logistic as "Logistic" => { struct Stored { reduction: Reduction, planes: Planes } }
    Planes as "Planes" => { struct Stored(Vec<(f32, Vec<f32>)>); }
    Svm as "Svm" => { struct Stored { reduction: Reduction, machines: Machines, planes: Planes } }
    Machines as "Machines" => {
        struct Stored { squared_width: f32, offsets: Vec<f32>, supports: Vec<(Vec<f32>, Vec<f32>)> }
    }
    Neighbours as "Neighbours" => {
        struct Stored { reduction: Reduction, count: usize, class_count: usize, rows: Vec<f32>, classes: Vec<usize> }
    }
    Reduction as "Reduction" => { struct Stored { scaler: Scaler, axes: Option<Axes> } }
    Scaler as "Scaler" => { struct Stored(Vec<(f32, f32)>); }
    Axes as "Axes" => { struct Stored { means: Vec<f32>, vectors: Vec<f32> } }
    Cascade as "Cascade" => { struct Stored { gate: Classifier, groups: [(Vec<usize>, Option<Classifier>); 2] } }
    Projection as "Projection" => { struct Stored { axes: Axes, inner: Classifier } }
    Switch as "Switch" => { struct Stored { sides: [Classifier; 2] } }
}
