// What is made from the bits of floats. Included in each namespace that has `shifted`.

inline Vector first_halves(const uint32_t* from) { return load_bits(from); }
inline Vector second_halves(const uint32_t* from) { return shifted<16>(load_bits(from)); }

// exp(x) is 2^n exp(rest), where the rest is small enough for six terms of its series.
inline Vector unchecked_exp(Vector x) {
    // Adding this rounds to a whole number, and leaves it in the last bits as a biased exponent.
    const Vector rounding = all(12582912.0f + 127);
    const Vector exponent = fused(x, all(1.44269504f), rounding);
    const Vector rest = fused(exponent - rounding, all(-0.693147181f), x);
    Vector sum = fused(all(1.0f / 720), rest, all(1.0f / 120));
    sum = fused(sum, rest, all(1.0f / 24));
    sum = fused(sum, rest, all(1.0f / 6));
    sum = fused(sum, rest, all(0.5f));
    sum = fused(sum, rest, all(1));
    return fused(sum, rest, all(1)) * shifted<23>(exponent);
}

// The bits of a positive float, read as an integer, are its logarithm to within 0.03. One step of
// Halley's method cubes that error.
inline Vector logarithm(Vector x) {
    const Vector guess = fused(bits_as_number(x), all(0.693147181f / (1 << 23)), all(-88.0f));
    const Vector power = unchecked_exp(guess);
    return fused((x - power) / (x + power), all(2), guess);
}
