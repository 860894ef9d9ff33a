import { debugError } from '../../../model/debug.ts'
import { MAX_FRAMES } from '../../../model/source-tags.ts'
import type { Source } from '../../../model/source.ts'
import type { Target } from '../../../model/annotations/target.ts'
import { redactUrls } from '../../../model/redact-urls.ts'
import { oneLine, shorten } from '../../../model/text.ts'
import { creationSiteOf } from '../../source/react-internals/creation-site.ts'
import {
  displayNameOf,
  lineageOf,
  ownerOf,
  type Fiber,
} from '../../source/react-internals/fibers.ts'
import { symbolicate } from './metro.ts'

const BUILT_IN =
  /^(View|Text\w*|Image\w*|Pressable|Button|Touchable\w*|Animated.*|ScrollView|\w+List|CellRenderer|SafeAreaView|Modal|Switch|PinloopNative)$/

type Props = { children?: unknown; testID?: string; accessibilityLabel?: string }

/** Returns the text rendered under a fiber. Text inputs are skipped, so that what the user typed stays private. */
function textOf(fiber: Fiber | null, budget = { nodes: 200 }): string {
  if (!fiber || (budget.nodes -= 1) < 0 || /TextInput/.test(String(fiber.type))) return ''
  const own: unknown = fiber.memoizedProps
  let text = typeof own === 'string' ? own : ''
  for (let child = fiber.child; child; child = child.sibling) text += textOf(child, budget)
  return typeof fiber.type === 'string' ? `${text} ` : text
}

/** Describes a touched element, from the owners and creation stack traces that React's development build records. */
export async function inspectFiber(touched: Fiber): Promise<Target> {
  const lineage = lineageOf(touched)
  const [fiber = touched] = lineage
  const ownerChain: Fiber[] = []
  let step: Fiber | undefined = fiber
  while (step && ownerChain.length < MAX_FRAMES) {
    ownerChain.push(step)
    step = ownerOf(step, undefined, lineage)
  }
  const { testID, accessibilityLabel } = fiber.memoizedProps as Props
  const text = shorten(redactUrls(oneLine(textOf(fiber) || (accessibilityLabel ?? ''))), 120)

  // Use each stack trace's second frame, since the first is React's own `jsxDEV`.
  const traces = ownerChain.map((it) => creationSiteOf(it).stack ?? '')
  const places = await symbolicate(traces, [1, 2]).catch((error) => debugError(error) ?? [])
  const sourceStack = ownerChain.flatMap((_, index): Source[] => {
    const [place, owner] = [places[index]?.[0], ownerChain[index + 1]]
    return place ? [{ ...place, componentName: owner ? displayNameOf(owner) : null }] : []
  })
  const written = ownerChain[places.findIndex(([place]) => place)] ?? fiber
  const tagName = displayNameOf(written) ?? String(fiber.type).replace(/^RCT/, '')
  const owners = (ownerChain.length > 1 ? ownerChain : lineage).slice(1).map(displayNameOf)
  const names =
    sourceStack.length > 0
      ? sourceStack.map(({ componentName }) => componentName)
      : owners.filter((it) => !BUILT_IN.test(it ?? ''))
  const selector = testID ? `[testID=${JSON.stringify(testID)}]` : ''
  return {
    source: sourceStack[0] ?? null,
    sourceStack,
    componentPath: names.flatMap((it) => it ?? []).slice(0, MAX_FRAMES),
    element: { tagName, text, html: '', selector },
  }
}
