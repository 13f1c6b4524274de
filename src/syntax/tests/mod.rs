mod errors;
mod trees;
