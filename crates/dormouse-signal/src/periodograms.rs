//! The periodograms of several epochs at once, one in each lane of a vector.
//!
//! An FFT library spends most of a short transform moving values between lanes. Here none ever moves, which is
//! several times faster. No operation is fused, so every processor gives the same bits.

use std::f64::consts::TAU;

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

/// A real transform of even length, made of a complex one of half that length by Cooley and Tukey's method.
#[derive(Debug)]
pub(crate) struct Plan {
    /// Each pass's radix, and for each of its butterflies the twiddle factors of all inputs but the first.
    passes: Vec<(usize, Vec<[f32; 2]>)>,
    /// The pair of samples that each place starts with.
    order: Vec<usize>,
    /// For each bin, the factor that parts the even samples' transform from the odd ones'.
    unfolding: Vec<[f32; 2]>,
}

fn turn(numerator: usize, denominator: usize) -> [f32; 2] {
    let (sin, cos) = (-TAU * numerator as f64 / denominator as f64).sin_cos();
    [cos as f32, sin as f32]
}

impl Plan {
    /// `None` unless the length is even and has no prime factor above five.
    pub(crate) fn new(length: usize) -> Option<Self> {
        let half = length / 2;
        let mut passes = Vec::new();
        let mut order = vec![0];
        for radix in [5, 4, 3, 2] {
            while half.is_multiple_of(order.len() * radix) {
                let done = order.len();
                let twiddles =
                    (0..done).flat_map(|at| (1..radix).map(move |input| turn(at * input, done * radix)));
                passes.push((radix, twiddles.collect()));
                order =
                    (0..radix).flat_map(|input| order.iter().map(move |pair| pair * radix + input)).collect();
            }
        }
        let unfolding = (0..=half).map(|bin| turn(bin, length)).collect();
        (2 * order.len() == length).then_some(Self { passes, order, unfolding })
    }
}

/// The work on `epochs`, which each hold `segments` half-overlapping segments.
pub(crate) struct Periodograms<'a, Sink> {
    pub plan: &'a Plan,
    pub taper: &'a [f32],
    pub epochs: &'a [&'a [f32]],
    pub segments: usize,
    pub bins: usize,
    /// Takes each group of epochs: their powers by segment, bin and lane, and each lane's sum of samples.
    pub sink: Sink,
}

impl<Sink: FnMut(&mut [f32], &[f32])> WithSimd for Periodograms<'_, Sink> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (lanes, zero, half) = (Lanes(simd), simd.splat_f32s(0.0), self.plan.order.len());
        let mut samples = vec![zero; (self.segments + 1) * half];
        let mut values = vec![[zero; 2]; half];
        let mut powers = vec![zero; self.segments * self.bins];
        for group in self.epochs.chunks(S::F32_LANES) {
            interleave(group, S::F32_LANES, cast_slice_mut(&mut samples));
            let mut earlier = lanes.sum(&samples[..half]);
            let mut total = earlier;
            for (index, powers) in powers.chunks_exact_mut(self.bins).enumerate() {
                let segment = &samples[index * half..][..2 * half];
                let later = lanes.sum(&segment[half..]);
                let mean = simd.div_f32s(simd.add_f32s(earlier, later), simd.splat_f32s(2.0 * half as f32));
                earlier = later;
                total = simd.add_f32s(total, later);
                let (pairs, weights) = (segment.as_chunks::<2>().0, self.taper.as_chunks::<2>().0);
                for (value, &at) in values.iter_mut().zip(&self.plan.order) {
                    let [even, odd] = lanes.minus(pairs[at], [mean; 2]);
                    *value = [lanes.scaled(even, weights[at][0]), lanes.scaled(odd, weights[at][1])];
                }
                lanes.transform(self.plan, &mut values);
                lanes.unfold(self.plan, &values, powers);
            }
            (self.sink)(cast_slice_mut(&mut powers), cast_slice(&[total]));
        }
    }
}

/// Each epoch goes to its lane less its first sample, so that a large offset costs no precision.
#[inline(always)]
fn interleave(epochs: &[&[f32]], lanes: usize, out: &mut [f32]) {
    /// So many samples of every lane stay in the nearest cache.
    const BLOCK: usize = 128;
    for (block, out) in out.chunks_mut(BLOCK * lanes).enumerate() {
        for (lane, epoch) in epochs.iter().enumerate().take(lanes) {
            let first = epoch[0];
            for (slots, sample) in out.chunks_exact_mut(lanes).zip(&epoch[block * BLOCK..]) {
                slots[lane] = sample - first;
            }
        }
    }
}

type Complex<S> = [<S as Simd>::f32s; 2];

/// Arithmetic on vectors. It has no closures, which would be compiled without the vector instructions.
#[derive(Clone, Copy)]
struct Lanes<S>(S);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn scaled(self, value: S::f32s, factor: f32) -> S::f32s {
        self.0.mul_f32s(value, self.0.splat_f32s(factor))
    }

    #[inline(always)]
    fn plus(self, a: Complex<S>, b: Complex<S>) -> Complex<S> {
        [self.0.add_f32s(a[0], b[0]), self.0.add_f32s(a[1], b[1])]
    }

    #[inline(always)]
    fn minus(self, a: Complex<S>, b: Complex<S>) -> Complex<S> {
        [self.0.sub_f32s(a[0], b[0]), self.0.sub_f32s(a[1], b[1])]
    }

    #[inline(always)]
    fn times(self, a: Complex<S>, factor: f32) -> Complex<S> {
        [self.scaled(a[0], factor), self.scaled(a[1], factor)]
    }

    /// `a − ib` and `a + ib`.
    #[inline(always)]
    fn crossed(self, a: Complex<S>, b: Complex<S>) -> [Complex<S>; 2] {
        let simd = self.0;
        [
            [simd.add_f32s(a[0], b[1]), simd.sub_f32s(a[1], b[0])],
            [simd.sub_f32s(a[0], b[1]), simd.add_f32s(a[1], b[0])],
        ]
    }

    #[inline(always)]
    fn turned(self, a: Complex<S>, [cos, sin]: [f32; 2]) -> Complex<S> {
        self.crossed(self.times(a, cos), self.times(a, sin))[1]
    }

    #[inline(always)]
    fn sum(self, samples: &[S::f32s]) -> S::f32s {
        let (pairs, rest) = samples.as_chunks::<2>();
        let zero = self.0.splat_f32s(0.0);
        let mut sums = [rest.first().copied().unwrap_or(zero), zero];
        for &pair in pairs {
            sums = self.plus(sums, pair);
        }
        self.0.add_f32s(sums[0], sums[1])
    }

    #[inline(always)]
    fn transform(self, plan: &Plan, values: &mut [Complex<S>]) {
        for (radix, twiddles) in &plan.passes {
            match radix {
                2 => self.pass::<2>(twiddles, values),
                3 => self.pass::<3>(twiddles, values),
                4 => self.pass::<4>(twiddles, values),
                _ => self.pass::<5>(twiddles, values),
            }
        }
    }

    #[inline(always)]
    fn pass<const RADIX: usize>(self, twiddles: &[[f32; 2]], values: &mut [Complex<S>]) {
        let done = twiddles.len() / (RADIX - 1);
        for block in values.chunks_exact_mut(RADIX * done) {
            for (at, twiddles) in twiddles.chunks_exact(RADIX - 1).enumerate() {
                let mut inputs = [block[at]; RADIX];
                for input in 1..RADIX {
                    let value = block[at + input * done];
                    inputs[input] = if at == 0 { value } else { self.turned(value, twiddles[input - 1]) };
                }
                self.butterfly(&mut inputs);
                for output in 0..RADIX {
                    block[at + output * done] = inputs[output];
                }
            }
        }
    }

    /// The discrete Fourier transform of two to five values.
    #[inline(always)]
    fn butterfly(self, values: &mut [Complex<S>]) {
        const SIN_120: f32 = 0.866_025_4;
        const COS_72: f32 = 0.309_017;
        const SIN_72: f32 = 0.951_056_54;
        const COS_144: f32 = -0.809_017;
        const SIN_144: f32 = 0.587_785_24;
        match values {
            [a, b] => [*a, *b] = [self.plus(*a, *b), self.minus(*a, *b)],
            [a, b, c] => {
                let sum = self.plus(*b, *c);
                [*b, *c] = self
                    .crossed(self.plus(*a, self.times(sum, -0.5)), self.times(self.minus(*b, *c), SIN_120));
                *a = self.plus(*a, sum);
            }
            [a, b, c, d] => {
                let (even, odd) = (self.plus(*a, *c), self.plus(*b, *d));
                [*b, *d] = self.crossed(self.minus(*a, *c), self.minus(*b, *d));
                [*a, *c] = [self.plus(even, odd), self.minus(even, odd)];
            }
            [a, b, c, d, e] => {
                let (outer_sum, inner_sum) = (self.plus(*b, *e), self.plus(*c, *d));
                let (outer_gap, inner_gap) = (self.minus(*b, *e), self.minus(*c, *d));
                [*b, *e] = self.crossed(
                    self.plus(*a, self.plus(self.times(outer_sum, COS_72), self.times(inner_sum, COS_144))),
                    self.plus(self.times(outer_gap, SIN_72), self.times(inner_gap, SIN_144)),
                );
                [*c, *d] = self.crossed(
                    self.plus(*a, self.plus(self.times(outer_sum, COS_144), self.times(inner_sum, COS_72))),
                    self.minus(self.times(outer_gap, SIN_144), self.times(inner_gap, SIN_72)),
                );
                *a = self.plus(*a, self.plus(outer_sum, inner_sum));
            }
            _ => unreachable!("a plan has no other radix"),
        }
    }

    /// The lowest bins' power, from the complex transform of the samples in pairs.
    #[inline(always)]
    fn unfold(self, plan: &Plan, values: &[Complex<S>], powers: &mut [S::f32s]) {
        let (simd, half) = (self.0, values.len());
        for (bin, (power, &factor)) in powers.iter_mut().zip(&plan.unfolding).enumerate() {
            let is_outermost = bin == 0 || bin == half;
            let (own, mirror) =
                if is_outermost { (values[0], values[0]) } else { (values[bin], values[half - bin]) };
            let even = [simd.add_f32s(own[0], mirror[0]), simd.sub_f32s(own[1], mirror[1])];
            let odd = [simd.sub_f32s(own[0], mirror[0]), simd.add_f32s(own[1], mirror[1])];
            let [real, imaginary] = self.times(self.crossed(even, self.turned(odd, factor))[0], 0.5);
            *power = simd.add_f32s(simd.mul_f32s(real, real), simd.mul_f32s(imaginary, imaginary));
        }
    }
}
