
#define $sin_f sin
#define $cos_f cos
#define $asin_f asin
#define $acos_f acos
#define $exp_f exp
#define $log_f log
#define $pow_f pow
$INLINE $V $each($V a, double (*function_)(double)) {
    double lanes_[$LANES];
    memcpy(lanes_, &a, sizeof a);
    for (int lane_ = 0; lane_ < $LANES; lane_++) lanes_[lane_] = function_(lanes_[lane_]);
    return $load(lanes_);
}
$INLINE $V $each_pair($V a, $V b, double (*function_)(double, double)) {
    double lanes_[$LANES], others_[$LANES];
    memcpy(lanes_, &a, sizeof a);
    memcpy(others_, &b, sizeof b);
    for (int lane_ = 0; lane_ < $LANES; lane_++) lanes_[lane_] = function_(lanes_[lane_], others_[lane_]);
    return $load(lanes_);
}
/* Adding zero turns -0 into 0, so that a half turn is pi and not -pi. */
static inline double $atan2_f(double y, double x) { return atan2(y + 0.0, x); }
#define $sin(a) $each(a, sin)
#define $cos(a) $each(a, cos)
#define $asin(a) $each(a, asin)
#define $acos(a) $each(a, acos)
#define $exp(a) $each(a, exp)
#define $log(a) $each(a, log)
#define $atan2(a, b) $each_pair(a, b, $atan2_f)
#define $pow(a, b) $each_pair(a, b, pow)
