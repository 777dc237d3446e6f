import numpy as np
import pytest

keras = pytest.importorskip("keras")

from training.activity.fitting import fit, logits_of, steps_for  # noqa: E402
from training.activity.networks import cnn_lstm, dense_network  # noqa: E402
from training.compression.distillation import class_targets, distillation_loss  # noqa: E402
from training.compression.pruning import magnitude_pruning  # noqa: E402
from training.compression.variants import Variant, convert, load_variants, save_variants  # noqa: E402

INPUTS = np.random.default_rng(0).normal(size=(4096, 8)).astype(np.float32)
CLASSES = (INPUTS[:, 0] > INPUTS[:, 1]).astype(np.int64)


def test_a_pruned_network_is_half_zeros_and_still_right_in_int8(tmp_path):
    keras.utils.set_random_seed(0)
    network = dense_network(8, [16], classes=2)
    pruning = magnitude_pruning(network, steps_for(len(INPUTS), 10))
    fit(network, INPUTS, CLASSES, epochs=10, learning_rate=0.05, callbacks=[pruning])
    zeros = [np.mean(kernel == 0) for kernel in network.get_weights()[::2]]
    assert zeros == pytest.approx([0.5, 0.5], abs=0.02)

    model = convert(network, Variant.PRUNED, [INPUTS[:100]], name="toy", architecture="dense")
    save_variants({Variant.PRUNED: model}, tmp_path)
    named = load_variants("toy", tmp_path)[Variant.PRUNED].predict(INPUTS)[0].argmax(axis=1)
    assert np.mean(named == CLASSES) > 0.95
    assert np.mean(named == logits_of(network, INPUTS).argmax(axis=1)) > 0.98


def test_a_student_that_matches_its_teacher_pays_only_for_the_hard_label():
    logits = np.log(np.float32([[0.25, 0.75]]))
    targets = class_targets(np.array([1]), logits)
    loss = distillation_loss()
    assert float(loss(targets, logits)[0]) == pytest.approx(-0.4 * np.log(0.75), abs=1e-4)
    assert float(loss(targets, logits[:, ::-1].copy())[0]) > -0.4 * np.log(0.25) + 0.1


def test_the_reference_network_has_the_reference_designs_size():
    # The published 53,894 has a sixth output, for sleep, of 32 weights and a bias.
    assert cnn_lstm().count_params() == 53_894 - 33
