// A `Vector` in standard C++. Included in each namespace that has no instructions of its own.

struct Vector { Real lanes[LANES]; };

template <class Function> inline Vector by_lane(Function function) {
    Vector result;
    for (int i = 0; i < LANES; ++i) result.lanes[i] = function(i);
    return result;
}

inline Real of_bits(uint32_t bits) {
    float value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

#define DISCO_LANES(value) { return by_lane([&]([[maybe_unused]] int i) { return value; }); }
inline Vector all(Real value) DISCO_LANES(value)
inline Vector load(const Real* from) DISCO_LANES(from[i])
inline Vector first_halves(const uint32_t* from) DISCO_LANES(of_bits(from[i]))
inline Vector second_halves(const uint32_t* from) DISCO_LANES(of_bits(from[i] << 16))
inline Vector operator+(Vector a, Vector b) DISCO_LANES(a.lanes[i] + b.lanes[i])
inline Vector operator-(Vector a, Vector b) DISCO_LANES(a.lanes[i] - b.lanes[i])
inline Vector operator*(Vector a, Vector b) DISCO_LANES(a.lanes[i] * b.lanes[i])
inline Vector operator/(Vector a, Vector b) DISCO_LANES(a.lanes[i] / b.lanes[i])
inline Vector fused(Vector a, Vector b, Vector c) DISCO_LANES(a.lanes[i] * b.lanes[i] + c.lanes[i])
inline Vector lesser(Vector a, Vector b) DISCO_LANES(std::min(a.lanes[i], b.lanes[i]))
inline Vector greater(Vector a, Vector b) DISCO_LANES(std::max(a.lanes[i], b.lanes[i]))
inline Vector root(Vector a) DISCO_LANES(std::sqrt(a.lanes[i]))
inline Vector if_positive(Vector test, Vector a) DISCO_LANES(test.lanes[i] > 0 ? a.lanes[i] : 0)
inline Vector unchecked_exp(Vector a) DISCO_LANES(std::exp(a.lanes[i]))
inline Vector logarithm(Vector a) DISCO_LANES(std::log(a.lanes[i]))
#undef DISCO_LANES

inline void store(Real* to, Vector a) { std::copy_n(a.lanes, LANES, to); }
