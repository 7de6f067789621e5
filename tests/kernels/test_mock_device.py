"""The mock device finds the faults that it is there to find."""

import pytest

pytestmark = pytest.mark.gpu


def run(body, size=64):
    """One block of 64 threads."""
    import cupy

    numbers = cupy.zeros(size, cupy.int32)
    source = f'extern "C" __global__ void test(volatile int *numbers) {{ int t = threadIdx.x; {body} }}'
    cupy.RawKernel(source, "test")((1,), (64,), (numbers,))
    return numbers.tolist()


def test_a_race_shows_between_the_two_orders(gpu):
    outcomes = []
    for backwards in False, True:
        with gpu.recording(backwards=backwards):
            racing = run("numbers[0] = t;")
            waiting = run(
                "numbers[t] = t; __syncthreads(); t = numbers[63 - t]; __syncthreads(); numbers[t] = -t;"
            )
        assert waiting == [-t for t in range(64)]
        outcomes.append(racing)
    assert outcomes[0] != outcomes[1]


@pytest.mark.parametrize(
    "body, cause",
    [
        ("numbers[t + 65] = 1;", "out of bounds"),
        ("*(volatile long *)(numbers + 1) = 1;", "misaligned"),
        ("if (t) __syncthreads(); else __syncwarp();", "deadlock"),
    ],
)
def test_faults(gpu, body, cause, capsys):
    with pytest.raises(Exception, match="mock error"):
        run(body, size=128)
    assert cause in capsys.readouterr().err


def test_scattered_loads_show(gpu):
    for step, sectors in (1, 4), (8, 32):
        with gpu.recording(traced_loads=100) as record:
            run(f"numbers[t] = numbers[{step} * t];", size=512)
        assert record.launches[-1].sectors_per_request() == sectors
