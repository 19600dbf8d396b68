"""Trains the recognizer that runvec embeds, on rendered strings alone.

    python train.py WORK_FOLDER ../reader/recognizer.onnx

It goes on from the checkpoint in the folder, where it also keeps the fonts. Needs npm, the Python packages torch, onnx,
numpy, pillow, opencv-python-headless and fonttools, and Debian's fonts-routed-gothic, fonts-opendin, hershey-fonts-data and
wamerican.
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import cv2
import fonts
import numpy as np
import onnx
import pictures
import strings
import torch
from torch import nn

SEED, BATCH, POOL = 1, 32, 50
# Two courses, each with its rounds and its rate: common strings, and then harder ones among them.
COURSES = [(range(560), 2.5e-3), (range(560, 940), 1.5e-3)]
ROUNDS = COURSES[-1][0].stop
CHANNELS = 144
# Columns of the picture for each of the output, and the step in which batches are padded.
STRIDE, PADDING = 4, 16


def block(before: int, after: int, stride: int | tuple[int, int] = 1) -> nn.Module:
    return nn.Sequential(nn.Conv2d(before, after, 3, stride, 1, bias=False), nn.BatchNorm2d(after), nn.ReLU())


class Recognizer(nn.Module):
    """Convolutions only, read by CTC (Graves et al., 2006). Class 0 is the blank."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            block(1, 32, 2), block(32, 48, 2), block(48, 64), block(64, 96, (2, 1)), block(96, 96),
            nn.Conv2d(96, CHANNELS, (4, 1), bias=False), nn.BatchNorm2d(CHANNELS), nn.ReLU())
        self.context = nn.ModuleList(
            nn.Sequential(nn.Conv2d(CHANNELS, CHANNELS, (1, 3), 1, (0, reach), (1, reach), bias=False), nn.BatchNorm2d(CHANNELS), nn.ReLU())
            for reach in (2, 5, 3))
        self.classes = nn.Conv2d(CHANNELS, 1 + len(strings.ALPHABET), 1)

    def scores(self, ink: torch.Tensor) -> torch.Tensor:
        features = self.shapes(ink)
        for layer in self.context:
            features = features + layer(features)
        return self.classes(features).flatten(2).transpose(1, 2)

    def forward(self, ink: torch.Tensor) -> torch.Tensor:
        return self.scores(ink).softmax(2)


def batches(rng: random.Random, faces: list[fonts.Font], is_hard: bool) -> Iterator[tuple[torch.Tensor, list[str]]]:
    """A pool of samples, in batches of like width."""
    drawn = rng.choices(faces, [face.weight for face in faces], k=2 * BATCH * POOL)
    made = filter(None, (pictures.sample(rng, face, is_hard) for face in drawn))
    samples = sorted((next(made) for _ in range(BATCH * POOL)), key=lambda sample: sample[0].shape[1])
    for first in rng.sample(range(0, len(samples), BATCH), POOL):
        group = samples[first : first + BATCH]
        ink = np.zeros((BATCH, 1, pictures.HEIGHT, -(-group[-1][0].shape[1] // PADDING) * PADDING), "float32")
        for place, (picture, _) in zip(ink, group):
            place[0, :, : picture.shape[1]] = picture / 255
        yield torch.from_numpy(ink), [label for _, label in group]


def export(model: Recognizer, path: Path) -> None:
    torch.onnx.export(model.eval(), torch.zeros(1, 1, pictures.HEIGHT, 64), path, dynamo=False, input_names=["ink"],
                      dynamic_axes={"ink": {3: "columns"}})
    graph = onnx.load(path)
    # As in PP-OCR's models, the blank before these and the space after them go without saying.
    onnx.helper.set_model_props(graph, {"character": "\n".join(strings.ALPHABET[:-1])})
    onnx.save(graph, path)


def main(folder: Path, out: Path) -> None:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    cv2.setNumThreads(0)
    folder.mkdir(exist_ok=True)
    faces, model = fonts.load(folder, strings.LETTERS), Recognizer().to(memory_format=torch.channels_last)
    optimizer, checkpoint, done = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True), folder / "checkpoint.pt", 0
    if checkpoint.exists():
        weights, moments, done = torch.load(checkpoint)
        model.load_state_dict(weights)
        optimizer.load_state_dict(moments)
    for turn in range(done, ROUNDS):
        model.train()
        losses = []
        course, rate = next(it for it in COURSES if turn in it[0])
        rng = random.Random(SEED * len(COURSES[0][0]) + turn)
        for step, (ink, labels) in enumerate(batches(rng, faces, course.start > 0), (turn - course.start) * POOL):
            optimizer.param_groups[0]["lr"] = rate * min((step + 1) / 300, 1, 2 * (1 - step / (len(course) * POOL)))
            with torch.autocast("cpu", torch.bfloat16):
                scores = model.scores(ink.contiguous(memory_format=torch.channels_last))
            targets = torch.tensor([1 + strings.ALPHABET.index(letter) for label in labels for letter in label])
            loss = nn.functional.ctc_loss(scores.float().log_softmax(2).transpose(0, 1), targets, [ink.shape[3] // STRIDE] * BATCH,
                                          [len(label) for label in labels], reduction="sum", zero_infinity=True) / BATCH
            optimizer.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(model.parameters(), 10)
            optimizer.step()
            losses.append(loss.item())
        if (turn + 1) % 10 == 0:
            torch.save((model.state_dict(), optimizer.state_dict(), turn + 1), checkpoint)
            export(model, out)
            print(f"{turn + 1} of {ROUNDS}: loss {np.mean(losses):.3f}, {len(faces)} fonts, {time.process_time():.0f} s", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
