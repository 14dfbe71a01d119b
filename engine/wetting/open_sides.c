/* Lets the interface pass through an open side, which prefers no angle. The slope s of the log-odds
 * across the side is carried by the flow, as in Orlanski's condition (1976):
 *
 *     ds/dt + u_n ds/dn = 0
 *
 * A drop then keeps its curvature as it leaves. Using that condition for the slope is new here. */
#include "wetting/wetting.h"

void lpi_pass_interface(const Wetting *wetting, int side) {
    const Flow *flow = wetting->flow;
    const WettingLaw *law = &wetting->laws[side];
    if (!is_open_side(wetting->geometry, side))
        return;
    FOR_FACES_IN_USE (k, law->surface) {
        WettedFace *face = &law->faces[k];
        Index cell = face->at->source[0], inner = cell - outward_step(flow->grid, side);
        double level = lpi_level_in_front(face, flow->midstep_phase), cosine = 0;
        if (!isnan(level)) {
            double outflow = outward_sign(side) * flow->velocity[normal_axis(side)][cell];
            double inside = (level - log_odds(flow->midstep_phase[inner])) /
                            lpi_rise_to_ghost(wetting, face, level);
            lp_feed feed = face->at->opening->given.feed;
            double upstream =
                outflow > 0 ? inside : (feed == LP_FEED_DROP) - (feed == LP_FEED_AMBIENT);
            cosine = isnan(face->ghost_level)
                         ? inside
                         : face->cosine + fabs(outflow) * (upstream - face->cosine);
        }
        lpi_set_cosine(wetting, face, clamp(cosine, -1, 1));
        face->ghost_level = level;
    }
}
