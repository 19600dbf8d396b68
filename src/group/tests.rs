//! Small pictures, and the strokes that have to be found in them.

use crate::pipeline::sketch::drawn;

#[test]
fn half_an_ellipse_runs_into_its_tangent() {
    drawn("line 3 20,20 200,20; oval 3 200,60 117,40 270 446").shows("2 stroke; 1 ellipse; 1 line");
}

#[test]
fn a_few_short_arcs_are_looked_past() {
    drawn("oval 3 120,80 94,29 0 360; line 3 97,10 97,150; again 2 25,0").shows("1 ellipse; 4 stroke");
}

#[test]
fn a_part_that_turns_off_is_no_part_of_the_line() {
    drawn("line 3 20,40 400,40 434,48; line 3 400,10 400,80").shows("line 20,40 400,40");
}

#[test]
fn a_line_is_whole_where_a_circle_runs_into_it() {
    drawn("line 5 82,20 118,20; arc 5 100,81 63.6 -73.6 253.6; line 5 20,20 180,20")
        .shows("2 stroke; line 20,20 180,20");
}

#[test]
fn dashes_do_not_turn_a_corner_at_a_dot() {
    drawn("dashes 60,14,2,14; line 3 20,40 260,40; line 3 285,62 407,292; solid; dot 2.5 273,47; rough 44")
        .shows("0 spline; 2 centre");
}

#[test]
fn a_small_ring_that_a_line_ends_in_is_a_circle() {
    drawn("arc 3 40,60 11 0 360; line 3 42,65 260,10").shows("1 circle");
}

#[test]
fn a_smooth_run_of_ellipses_is_cut_into_them() {
    drawn("oval 3 74,120 54,108 180 360; oval 3 182,120 54,108 0 180").shows("2 stroke; 2 ellipse");
}

#[test]
fn a_wave_is_not_cut_into_shallow_conics() {
    drawn("wave 3 20,90 568 19 265").shows("1 stroke; 1 spline");
}

#[test]
fn a_stub_beside_a_dashed_circle_does_not_pull_at_it() {
    drawn("dashes 70,14,8,14; arc 3 140,140 112 0 360; solid; line 5 120,5 127,275; rough 96")
        .shows("1 centre; 1 circle");
}

#[test]
fn a_stipple_has_no_dotted_lines() {
    drawn("dot 2.5 20,20 36,20 52,20 68,20 84,20 100,20 116,20; again 5 0,16").shows("0 dotted 36,84");
}

#[test]
fn a_faded_line_is_whole_and_solid() {
    drawn("line 3 20,40 320,40; erase 60,30 67,50; erase 220,30 229,50").shows("1 stroke; 0 dashed");
}

#[test]
fn a_dashed_ellipse_is_one_stroke() {
    drawn("dashes 24,12; oval 3 170,110 150,88 0 360").shows("1 stroke; 1 dashed; 1 ellipse");
}

#[test]
fn a_solid_line_that_goes_on_from_dashes_stays_solid() {
    drawn("dashes 20,12; line 3 20,40 200,40; solid; line 3 212,40 289,40; rough 54").shows("2 stroke; 1 dashed");
}

#[test]
fn a_wide_gap_parts_two_dashed_lines() {
    drawn("dashes 20,12; line 3 20,40 168,40; line 3 254,40 402,40").shows("2 dashed");
}

#[test]
fn a_dashed_line_goes_on_where_a_dash_is_lost_in_an_area() {
    drawn("dashes 20,12; line 3 20,60 460,60; solid; box 209,30 231,90").shows("1 dashed");
}

#[test]
fn a_centre_line_goes_on_where_a_dot_is_missing() {
    drawn("dashes 60,12,2,12; line 3 20,40 680,40; solid; erase 344,30 358,50").shows("1 stroke; 1 centre");
}

#[test]
fn a_ruled_dashed_line_does_not_bend_into_strokes_beside_its_end() {
    drawn("dashes 20,12; line 3 20,40 398,40; arc 3 398,132 92 277.4 321; rough 87")
        .shows("dashed 20,40; line 20,40; 0 spline");
}

#[test]
fn short_dashes_that_are_lost_in_crossings_keep_the_rhythm() {
    drawn("dashes 79,18,10,18; line 3 20,60 599,60; solid; line 5 120,20 120,100; again 3 125,0")
        .shows("1 centre; 5 stroke");
}

#[test]
fn a_dot_beside_its_end_does_not_bend_a_centre_line() {
    drawn("dashes 70,14,4,14; line 3 20,60 294,60; solid; dot 2.5 312,69; rough 73")
        .shows("1 centre; 0 spline; 0 arc; 0 ellipse; line 20,60");
}

#[test]
fn a_curve_does_not_bend_to_the_dot_of_a_line_that_crosses_it() {
    drawn("dashes 70,14,4,14; arc 3 220,220 190 180 353; line 3 429,157 20,157; rough 87").shows("0 spline");
}

#[test]
fn a_short_dash_that_shows_on_one_side_of_a_crossing_lies_midway() {
    drawn("dashes 90,18,11,18; line 3 20,60 246,60; solid; line 5 133,20 133,100; rough 25").shows("1 centre");
}

#[test]
fn the_wider_gap_beside_a_stub_does_not_end_the_line() {
    drawn("dashes 90,18,8,18; line 3 20,60 246,60; solid; line 5 133,20 133,100; rough 76").shows("1 centre");
}

#[test]
fn a_dash_that_ends_just_past_a_crossing_keeps_its_gap() {
    drawn("dashes 90,18,6,18; line 3 20,60 242,60; solid; line 3 102,20 102,100; rough 48").shows("1 centre");
}

#[test]
fn a_stroke_too_short_for_a_line_is_a_blot() {
    drawn("line 6 50,50 55,50").shows("0 stroke; 1 solid");
}

#[test]
fn a_line_made_straight_takes_its_corners_with_it() {
    drawn("wave 3 20,40 968 3 1936; line 3 20,40 20,200; line 3 200,20 200,60; again 3 200,0")
        .shows("6 line; 6 stroke; 0 line 20,40");
}

#[test]
fn joining_follows_the_broad_pen_past_a_fine_one() {
    drawn("join; line 6 20,20 200,20 200,160 20,160 20,20; line 2 200,20 260,80").shows("1 polyline; 1 line");
}

#[test]
fn a_bowed_line_lies_midway_between_its_extremes() {
    drawn("wave 3 20,40 1135 3 2281; line 3 200,20 200,60; again 4 150,0").shows("6 stroke; 6 line");
}

#[test]
fn an_ellipse_passes_over_ends_that_lie_on_its_tangents() {
    drawn("oval 3 100,80 34,42 270 450; line 3 20,38 220,38; again 1 0,84").shows("1 ellipse; 3 stroke");
}

#[test]
fn a_sharp_tip_is_no_ellipse() {
    drawn("oval 2 150,60 107,14 0 360").shows("0 ellipse");
}

#[test]
fn a_dashed_circle_passes_over_ends_that_crossings_pull_aside() {
    drawn("dashes 24,13; arc 3 150,150 130 0 360; solid; line 3 55,20 55,280; line 4 20,254 280,254")
        .shows("1 circle; 0 spline");
}

#[test]
fn an_ellipse_that_runs_into_lines_is_still_an_ellipse() {
    drawn("oval 6 100,100 39,80 270 450; line 6 20,20 220,20; line 6 20,180 100,180")
        .shows("1 ellipse; 0 polyline; 0 arc");
}

#[test]
fn a_knot_inside_an_ellipse_does_not_break_it() {
    drawn("oval 3 200,150 161,73 30 330; line 3 335.4,117.5 279.4,88.5; line 3 339.4,113.5 335.4,117.5")
        .shows("1 ellipse");
}

#[test]
fn a_dashed_line_does_not_run_on_along_a_row_of_boxes() {
    drawn(
        "dashes 40,16; line 3 20,40 284,40; solid;
            line 3 300,40 340,40 340,300 300,300 300,40; again 1 56,0; rough 67",
    )
    .shows("line 356,40 396,40; 1 dashed");
}

#[test]
fn a_circle_goes_on_through_the_ink_of_a_line_that_it_touches() {
    drawn("oval 4 150,100 23,21 0 360; line 4 20,79 280,79").shows("1 ellipse; 0 arc; 0 polyline");
}

#[test]
fn a_ruled_line_is_no_part_of_a_freehand_curve() {
    drawn("line 3 20,90 300,90; wave 3 300,90 600 12 198").shows("line 20,90; spline");
}

#[test]
fn short_dashes_may_point_a_little_astray() {
    drawn("dashes 15,12; oval 3 170,110 149,70 0 360").shows("1 stroke; 1 dashed; 1 ellipse");
}

#[test]
fn a_hand_spaces_its_dashes_unevenly() {
    drawn("dashes 30,16,30,24,30,10; line 3 20,40 225,40").shows("1 dashed");
}

#[test]
fn two_short_dashes_in_turn_make_a_phantom_line() {
    drawn("dashes 70,12,12,12,12,12; line 3 20,40 610,40").shows("1 phantom");
}

#[test]
fn one_short_dash_in_turn_makes_a_centre_line() {
    drawn("dashes 70,12,12,12; line 3 20,40 514,40").shows("1 stroke; 1 centre");
}

#[test]
fn four_dots_are_no_line() {
    drawn("dot 2.5 20,40; again 3 16,0").shows("0 dotted");
}

#[test]
fn dashes_far_apart_are_no_line() {
    drawn("dashes 10,49; line 3 20,40 400,40").shows("0 dashed");
}

#[test]
fn a_hand_draws_dashes_of_many_lengths() {
    drawn("dashes 30,18,30,18,45,18,20,18,56,18,30,18; line 3 20,40 321,40").shows("1 dashed; 1 stroke");
}

#[test]
fn short_dashes_may_differ_by_a_pen() {
    drawn("dashes 90,18,4,18,90,18,10,18; line 3 20,40 376,40").shows("1 stroke; 1 centre");
}

#[test]
fn a_line_that_bows_is_one_line() {
    drawn("wave 3 20,40 1004 2 2008; line 3 200,20 200,60; again 3 150,0; rough 7").shows("0 arc; 5 stroke");
}

#[test]
fn an_arc_that_drifts_from_its_ink_is_an_ellipse() {
    drawn("oval 3 100,100 71,53 210 331").shows("1 stroke; 1 ellipse");
}

#[test]
fn a_circle_a_little_out_of_round_is_a_circle() {
    drawn("oval 3 120,120 61,59 0 360; line 3 10,120 240,167").shows("1 circle; 0 ellipse");
}

#[test]
fn a_short_tangent_is_no_part_of_its_arc() {
    drawn("arc 3 100,100 54 150 270; line 3 100,46 134,46; line 3 134,36 134,76; line 3 60,10 60,100")
        .shows("line 134,46; 1 arc; 4 stroke");
}

#[test]
fn the_sides_of_a_small_zigzag_are_no_arc() {
    drawn("line 2 20,40 100,40 107,34 109,46 113,40 200,40").shows("0 arc");
}

#[test]
fn one_arc_that_is_only_bowed_is_a_line() {
    drawn("wave 3 20,40 853 3 1706").shows("1 stroke; 1 line");
}

#[test]
fn a_shallow_ellipse_is_one_if_its_arcs_drift() {
    drawn("oval 3 420,300 395,164 183 223").shows("1 stroke; 1 ellipse");
}

#[test]
fn a_fillet_is_no_ellipse() {
    drawn("line 3 20,20 200,20; arc 3 200,64 44 270 360; line 3 244,64 244,220").shows("0 ellipse");
}

#[test]
fn a_short_hook_at_a_free_end_is_kept() {
    drawn("line 5 20,40 120,40 123,44; rough 9").shows("1 stroke; 1 area");
}

#[test]
fn a_small_fillet_is_no_chamfer() {
    drawn("line 3 20,20 127,20; arc 3 127,33 13 270 360; line 3 140,33 140,140").shows("2 line; 1 arc");
}

#[test]
fn a_fillet_takes_nothing_of_its_tangents() {
    drawn("line 6 20,20 200,20; arc 6 200,50 30 270 360; line 6 230,50 230,220; rough 96").shows("arc 200,20 230,50");
}

#[test]
fn arc_after_arc_is_one_freehand_curve() {
    drawn("wave 3 20,80 400 33 243").shows("1 spline");
}

#[test]
fn a_ring_of_two_pens_is_two_arcs() {
    drawn("arc 3 100,100 70 0 360; arc 7 100,100 70 145 295").shows("2 stroke");
}

#[test]
fn short_pieces_are_paired_again_when_they_have_grown() {
    drawn("arc 3 100,100 68 0 360; line 3 50,20 50,180; again 6 12,0").shows("1 circle");
}

#[test]
fn an_end_is_placed_only_when_its_piece_is_whole() {
    drawn("line 3 30,30 40,400; line 3 30,30 200,30; line 3 10,39 200,39; again 2 0,103").shows("line 30,30 40,400");
}

#[test]
fn a_line_and_a_circle_run_through_their_crossings() {
    drawn("line 3 20,80 180,80; arc 3 100,90 50 0 360").shows("1 line; 1 circle; 2 stroke");
}

#[test]
fn a_thin_line_does_not_run_on_in_a_thick_one() {
    drawn("line 3 20,60 100,60; line 6 100,60 180,60; line 3 100,20 100,100").shows("3 line; line pen=6");
}

#[test]
fn two_lines_with_a_kink_are_no_arc() {
    drawn("line 3 20,60 68,60 116,67; line 3 68,60 68,120").shows("0 arc; 3 line");
}

#[test]
fn two_short_sides_of_a_corner_are_no_arc() {
    drawn("line 3 50,50 61,50 61,59; line 3 61,50 120,16").shows("0 arc");
}

#[test]
fn a_line_does_not_cut_across_a_bump() {
    drawn("line 3 20,60 91,60 100,52 109,60 180,60; line 3 100,52 100,10").shows("0 line 20,60 180,60");
}

#[test]
fn a_very_tall_line_is_one_line() {
    drawn("line 3 40,20 40,2400").shows("1 stroke; line 40,20 40,2400");
}

#[test]
fn an_arc_that_nearly_closes_is_not_swung_wide_by_its_ends() {
    drawn("arc 3 80,80 25 12 348; line 3 99,80 145,78").shows("0 arc; polyline");
}

#[test]
fn a_corner_is_where_its_sides_meet() {
    drawn("line 7 20,30 160,30 132,140").shows("line 20,30 160,30");
}

#[test]
fn a_neck_does_not_part_a_line() {
    drawn("line 10 20,40 260,40; erase 130,20 147,39; erase 130,41 147,60; rough 78").shows("1 stroke");
}

#[test]
fn small_pieces_are_tied_into_one_polyline() {
    drawn("line 3 20,40 40,40 40,60 60,60").shows("1 stroke; 1 polyline");
}

#[test]
fn hatching_that_ends_near_a_corner_does_not_move_it() {
    drawn("line 7 30,160 30,30 160,30; line 3 36,30 136,130").shows("line 30,160 30,30; line 30,30 160,30");
}

#[test]
fn a_line_that_misses_the_others_ends_on_its_own_course() {
    drawn("line 5 30,160 30,30 160,30; line 3 35,30 135,130").shows("line 35,30 135,130");
}

#[test]
fn an_end_lies_on_the_line_that_it_runs_into() {
    drawn("line 7 20,40 180,40; line 7 100,40 136,140").shows("line 100,40 136,140");
}

#[test]
fn a_small_step_leaves_both_lines_on_their_ink() {
    drawn("line 4 20,20 120,44 117,50 217,74").shows("line 20,20 120,44; line 117,50 217,74; 0 area");
}

#[test]
fn a_fillet_starts_where_it_is_tangent() {
    drawn("line 3 20,20 132,20; arc 3 132,48 28 270 360; line 3 160,48 160,160").shows("arc 132,20 160,48 132,48");
}

#[test]
fn an_arc_runs_on_to_where_it_touches_a_line() {
    drawn("line 3 20,30 220,30; arc 3 120,78 48 270 380").shows("arc 120,30");
}

#[test]
fn the_smallest_dots_make_a_line() {
    drawn("dot 1.2 20.5,40.5; again 19 14,0").shows("1 dotted; 0 dot");
}
