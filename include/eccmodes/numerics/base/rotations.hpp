// Vectors and quaternions over lanes, for which those of Boost are not defined.
#pragma once

#include "lanes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class V>
struct Vector {
  V x;
  V y;
  V z;

  ECCMODES_DETAIL_INLINE friend Vector operator+(const Vector& a, const Vector& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  ECCMODES_DETAIL_INLINE friend Vector operator-(const Vector& a, const Vector& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  ECCMODES_DETAIL_INLINE friend Vector operator*(const V& c, const Vector& a) { return {c * a.x, c * a.y, c * a.z}; }
};

template <class V>
ECCMODES_DETAIL_INLINE Vector<V> cross(const Vector<V>& a, const Vector<V>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// The scalar product of the parts across z.
template <class V>
ECCMODES_DETAIL_INLINE V flat(const Vector<V>& a, const Vector<V>& b) {
  return a.x * b.x + a.y * b.y;
}

template <class V>
ECCMODES_DETAIL_INLINE V dot(const Vector<V>& a, const Vector<V>& b) {
  return flat(a, b) + a.z * b.z;
}

template <class V>
struct Quaternion {
  V w;
  Vector<V> v;

  ECCMODES_DETAIL_INLINE friend Quaternion operator*(const Quaternion& a, const Quaternion& b) {
    return {a.w * b.w - dot(a.v, b.v), a.w * b.v + b.w * a.v + cross(a.v, b.v)};
  }
  [[nodiscard]] ECCMODES_DETAIL_INLINE Quaternion conjugate() const { return {w, {-v.x, -v.y, -v.z}}; }
  [[nodiscard]] Vector<V> turn(const Vector<V>& a) const { return (*this * Quaternion{V(0), a} * conjugate()).v; }
};

template <class Real>
Quaternion<Real> about_z(const Real& angle) {
  return {cos(angle / 2), {0, 0, sin(angle / 2)}};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail
