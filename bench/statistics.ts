export type Row = {
  measure: string
  pinloop: string
  baseline: string
  result: string
  target: string
  met: boolean
}

export function quantile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b)
  const place = (sorted.length - 1) * share
  const [below = NaN, above = below] = sorted.slice(Math.floor(place))
  return below + (above - below) * (place % 1)
}

export const median = (values: number[]): number => quantile(values, 0.5)

/** Formats samples as their median and interquartile range. */
export function formatSpread(values: number[], unit: string): string {
  const digits = median(values) < 0.2 ? 3 : median(values) < 10 ? 2 : 0
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) =>
    quantile(values, share).toFixed(digits),
  )
  return `${middle}${unit} (${low}–${high})`
}

/** Runs the samplers in turn for several rounds, rotating their order so that machine drift affects all equally. */
export async function sampleInTurns<Name extends string>(
  rounds: number,
  samplers: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number[]>> {
  const names = Object.keys(samplers) as Name[]
  const samples = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<
    Name,
    number[]
  >
  for (let round = 0; round < rounds; round += 1) {
    for (const index of names.keys()) {
      const name = names[(round + index) % names.length]
      samples[name].push(await samplers[name]())
    }
  }
  return samples
}

/** Builds a result row from the ratios of Pinloop's time to the baseline's time in the same round. */
export function ratioRow(measure: string, ours: number[], baseline: number[], target: number): Row {
  const ratios = ours.map((value, round) => value / baseline[round])
  return {
    measure,
    pinloop: formatSpread(ours, ' ms'),
    baseline: formatSpread(baseline, ' ms'),
    result: formatSpread(ratios, '×'),
    target: `${target}×`,
    met: median(ratios) <= target,
  }
}

export function formatRow({ measure, pinloop, baseline, result, target, met }: Row): string {
  return `| ${[measure, pinloop, baseline, result, met ? target : `${target}, missed`].join(' | ')} |`
}
