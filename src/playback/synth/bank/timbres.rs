//! A recipe for each family of instruments.

/// The strength of each harmonic.
#[derive(Clone, Copy, Debug)]
pub struct Spectrum {
    /// Harmonic n has 1/n to this power.
    pub slope: f32,
    /// A factor on the even harmonics: little in a clarinet, all in a string.
    pub even: f32,
    /// A resonance of the body: its frequency in hertz, and the gain there.
    pub formant: (f32, f32),
}

const fn spectrum(slope: f32, even: f32) -> Spectrum {
    Spectrum { slope, even, formant: (1000.0, 0.0) }
}

const fn resonant(slope: f32, even: f32, hertz: f32, gain: f32) -> Spectrum {
    Spectrum { slope, even, formant: (hertz, gain) }
}

#[derive(Clone, Copy, Debug)]
pub struct Timbre {
    /// It serves the programs from this one up to the next timbre's.
    pub first_program: u16,
    /// The sound once it has settled.
    pub settled: Spectrum,
    /// The sound at the start, and the seconds in which it gives way.
    pub onset: Option<(Spectrum, f32)>,
    /// Partials outside the harmonic series that ring at the start: frequency ratio and strength.
    pub clang: &'static [(f32, f32)],
    /// A burst of hammer, pick or breath.
    pub noise: f32,
    pub attack: f32,
    /// Seconds to die away at middle C, or `None` for a note that is held.
    pub decay: Option<f32>,
    pub release: f32,
    /// In cents.
    pub vibrato: i16,
}

const fn struck(
    first_program: u16,
    onset: Spectrum,
    seconds: f32,
    settled: Spectrum,
    decay: f32,
) -> Timbre {
    let onset = Some((onset, seconds));
    Timbre {
        onset,
        noise: 0.12,
        decay: Some(decay),
        release: 0.45,
        ..held(first_program, settled, 0.002)
    }
}

const fn held(first_program: u16, settled: Spectrum, attack: f32) -> Timbre {
    let (onset, clang, decay) = (None, &[], None);
    Timbre {
        first_program,
        settled,
        onset,
        clang,
        noise: 0.0,
        attack,
        decay,
        release: 0.25,
        vibrato: 0,
    }
}

const fn bowed(first_program: u16, settled: Spectrum, attack: f32, release: f32) -> Timbre {
    Timbre { noise: 0.08, release, vibrato: 7, ..held(first_program, settled, attack) }
}

const fn blown(first_program: u16, onset: Spectrum, settled: Spectrum, noise: f32) -> Timbre {
    Timbre { onset: Some((onset, 0.04)), noise, ..held(first_program, settled, 0.025) }
}

const fn rung(
    first_program: u16,
    clang: &'static [(f32, f32)],
    seconds: f32,
    decay: f32,
) -> Timbre {
    Timbre { clang, release: decay.min(1.5), ..struck(first_program, PURE, seconds, PURE, decay) }
}

const PURE: Spectrum = spectrum(4.0, 1.0);
const BELL: &[(f32, f32)] = &[(2.76, 0.55), (5.4, 0.3), (8.93, 0.12)];
const WOOD: &[(f32, f32)] = &[(3.93, 0.7), (9.2, 0.25)];

pub const TIMBRES: &[Timbre] = &[
    // Pianos, electric pianos, harpsichord and clavinet
    struck(0, resonant(1.25, 0.9, 600.0, 0.8), 0.28, resonant(2.3, 1.0, 350.0, 1.5), 11.0),
    Timbre { clang: &[(7.0, 0.12)], ..struck(4, spectrum(2.0, 0.6), 0.2, spectrum(3.3, 1.0), 9.0) },
    struck(6, resonant(0.6, 0.8, 2500.0, 1.0), 0.25, spectrum(1.2, 0.8), 6.0),
    // Bells, wooden bars, tubular bells and dulcimer
    rung(8, BELL, 0.25, 6.0),
    rung(12, WOOD, 0.04, 2.2),
    rung(14, BELL, 0.3, 9.0),
    // Organs, then free reeds
    Timbre { release: 0.15, ..held(16, spectrum(1.7, 2.2), 0.008) },
    Timbre { release: 0.15, ..held(20, resonant(1.1, 0.55, 1600.0, 1.2), 0.025) },
    // Nylon, steel and electric, then distorted guitars
    struck(24, resonant(1.4, 0.8, 220.0, 1.0), 0.1, spectrum(2.7, 0.8), 6.0),
    struck(25, resonant(0.9, 0.7, 2000.0, 0.8), 0.14, spectrum(2.0, 0.7), 7.0),
    struck(29, resonant(0.8, 0.4, 1800.0, 2.0), 0.3, resonant(1.1, 0.4, 1400.0, 2.0), 20.0),
    // Basses
    struck(32, spectrum(1.3, 1.0), 0.09, spectrum(2.2, 1.3), 5.0),
    // Solo strings, pizzicato and harp, timpani, ensembles, voices
    bowed(40, resonant(1.25, 0.9, 2600.0, 1.4), 0.04, 0.35),
    struck(45, spectrum(1.6, 0.9), 0.06, spectrum(3.0, 0.9), 4.5),
    Timbre { noise: 0.5, ..rung(47, &[(1.5, 0.5), (1.99, 0.35)], 0.25, 3.0) },
    bowed(48, resonant(1.5, 1.0, 1200.0, 0.7), 0.11, 0.8),
    bowed(52, resonant(2.2, 1.0, 800.0, 7.0), 0.1, 0.6),
    // Brass, horn and sections
    blown(56, spectrum(2.4, 1.0), resonant(1.1, 1.0, 1200.0, 3.0), 0.05),
    blown(60, spectrum(3.0, 1.0), resonant(2.0, 1.0, 500.0, 2.5), 0.04),
    // Saxophones, double reeds, clarinet, flutes
    blown(64, spectrum(1.8, 0.7), resonant(1.3, 0.7, 1700.0, 1.8), 0.1),
    blown(68, spectrum(1.6, 1.0), resonant(1.6, 1.0, 1150.0, 7.0), 0.04),
    blown(71, spectrum(2.0, 0.1), spectrum(1.3, 0.06), 0.05),
    Timbre { vibrato: 6, ..blown(72, spectrum(2.2, 1.5), spectrum(2.9, 1.5), 0.25) },
    // Square and sawtooth leads, pads and effects
    Timbre { release: 0.12, ..held(80, spectrum(1.0, 0.0), 0.004) },
    Timbre { release: 0.12, ..held(81, spectrum(1.0, 1.0), 0.004) },
    Timbre { release: 1.5, ..held(88, spectrum(2.0, 0.6), 0.25) },
    // Sitar, banjo and koto, then kalimba, bagpipe, fiddle and shanai
    struck(104, resonant(0.7, 1.0, 1500.0, 2.0), 0.08, spectrum(1.6, 1.0), 3.5),
    rung(108, &[(5.9, 0.3)], 0.05, 3.0),
    held(109, resonant(0.9, 0.8, 2200.0, 2.5), 0.008),
    bowed(110, resonant(1.15, 0.9, 2800.0, 1.8), 0.02, 0.25),
    blown(111, spectrum(1.4, 1.0), resonant(1.2, 1.0, 1500.0, 5.0), 0.04),
    // Tuned percussion and sound effects
    Timbre { noise: 0.4, ..rung(112, WOOD, 0.08, 1.8) },
];
