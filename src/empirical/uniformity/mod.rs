//! Tests of single values: are all equally likely?

mod bit_frequency;
mod frequency;
mod kolmogorov_smirnov;
mod sample_mean;
mod sample_product;
mod weight_distribution;

pub use bit_frequency::BitFrequency;
pub use frequency::Frequency;
pub use kolmogorov_smirnov::KolmogorovSmirnovUniformity;
pub use sample_mean::SampleMean;
pub use sample_product::SampleProduct;
pub use weight_distribution::WeightDistribution;
