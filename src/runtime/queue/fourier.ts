/** For non-negative sequences, one of them at most 1 and the other adding up to about 1, no entry is further off. */
export const FOURIER_NOISE = 2e-14;

/** Radix-2 transforms in place. The spectrum is left in bit-reversed order, which a convolution does not mind. */
function fourierPair(
  size: number,
): Record<"forward" | "inverse", (real: Float64Array, imaginary: Float64Array) => void> {
  // The stage that pairs entries `half` apart finds its roots of unity from position `half` on.
  const [cosines, sines] = [new Float64Array(size), new Float64Array(size)];
  for (let k = size - 1; k > 0; k--) {
    const angle = Math.PI * ((2 * k) / size - 1);
    cosines[k] = 2 * k < size ? cosines[2 * k] : Math.cos(angle);
    sines[k] = 2 * k < size ? sines[2 * k] : -Math.sin(angle);
  }
  return {
    forward(real, imaginary) {
      for (let half = size >> 1; half > 0; half >>= 1) {
        for (let block = 0; block < size; block += 2 * half) {
          for (let i = block, j = block + half, k = half; k < 2 * half; i++, j++, k++) {
            const x = real[i] - real[j];
            const y = imaginary[i] - imaginary[j];
            real[i] += real[j];
            imaginary[i] += imaginary[j];
            real[j] = x * cosines[k] - y * sines[k];
            imaginary[j] = x * sines[k] + y * cosines[k];
          }
        }
      }
    },
    inverse(real, imaginary) {
      for (let half = 1; half < size; half <<= 1) {
        for (let block = 0; block < size; block += 2 * half) {
          for (let i = block, j = block + half, k = half; k < 2 * half; i++, j++, k++) {
            const x = real[j] * cosines[k] + imaginary[j] * sines[k];
            const y = imaginary[j] * cosines[k] - real[j] * sines[k];
            real[j] = real[i] - x;
            imaginary[j] = imaginary[i] - y;
            real[i] += x;
            imaginary[i] += y;
          }
        }
      }
    },
  };
}

/** Circular convolution with a fixed kernel, over the least power of two that holds `length`. It reuses its result. */
export function circularConvolution(kernel: Float64Array, length: number): (values: Float64Array) => Float64Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(length, 2)));
  const { forward, inverse } = fourierPair(size);
  const [kernelReal, kernelImaginary, real, imaginary] = [0, 1, 2, 3].map(() => new Float64Array(size));
  kernelReal.set(kernel.map((each) => each / size));
  forward(kernelReal, kernelImaginary);
  return (values) => {
    real.fill(0, values.length).set(values);
    forward(real, imaginary.fill(0));
    for (let k = 0; k < size; k++) {
      const x = real[k] * kernelReal[k] - imaginary[k] * kernelImaginary[k];
      imaginary[k] = real[k] * kernelImaginary[k] + imaginary[k] * kernelReal[k];
      real[k] = x;
    }
    inverse(real, imaginary);
    return real;
  };
}
