"""Further cases of tests that are slow. They run only with `pytest --slow`, so that CI stays short.

Each test keeps at least one case in the usual run.
"""

FURTHER_CASES = {
    "test_cq_cli": "barrel|cycloid|globoidal|hub|packaging|valve",
    "test_scipy_survives_three_renders": "after",
    "test_a_new_design_builds_as_it_is": "disk|barrel|cycloid|globoidal",
    "test_messages_read_rightly_in_any_encoding": "cp1251|cp437",
    "test_gmsh_makes_a_volume_mesh": "drum|cup|swinging|zoom|changer|valve_[fpr]|disk_[ot]|printed",
    "test_mujoco_loads_the_right_joints_masses_and_places": "rotating|globoidal",
    "test_hard_cases_for_the_solver": "design[01]",
    "test_other_kinds_follow": "two_discs",
    "test_every_disk_follower_follows": "knife|rocker",
    "test_any_failure_has_a_report": "design[0146]",
    "test_no_control_leaves_the_page": "simulation",
    "test_nothing_is_clipped_or_covered_at_any_width": "simulation|table|cycloid|disk",
    "test_the_readout_gives_the_travel_in_the_designs_units": "roller-mm",
    "test_refused_or_fits_and_survives_saving": "(barrel|globoidal)-[123]|-4",
    "test_random_designs_fit": "^[0-9]$",
    "test_a_seeded_design_fits_or_is_refused_with_its_cause": "-1",
    "test_a_refusal_offers_round_values_that_give_a_sound_part": "-[12]",
    "test_a_refusal_gives_a_roller_that_avoids_it": "^rollers",
    "test_it_keeps_what_is_given_and_the_part_fits": "loaded indexer|oscillator",
    "test_every_forms_own_files_fit": "zoom|drum|two_discs|parallel|conjugate|cup|rotating",
    "test_a_worn_patch_is_found_in_any_pose": "cycloid",
    "test_strays_fixtures_and_holes_are_borne_and_counted": "barrel",
    "test_the_cam_is_found_in_our_assembly": "cycloid",
    "test_a_hundredth_of_a_millimetre_on_a_disk": "knife|rocker",
    "test_the_follower_is_driven_at_its_speed": "yoke|groove",
    "test_exported_step_fits_its_pins": "200 pins",
    "test_entry_relief_eases_the_flanks_and_keeps_the_turret_guided": "cup",
    "test_a_helix_of_any_length_takes_its_volume": "3600",
    "test_rollers_stand_in_their_grooves_until_nudged": "changer",
    "test_no_two_solids_overlap": "^1$",
}
