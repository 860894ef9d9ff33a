import { formatPosition } from '../format-position.ts'
import type {
  Annotation,
  AnnotationCollection,
  BrowserContext,
  Page,
  Message,
} from './annotation.ts'
import { recentLines } from '../flight/format-entries.ts'
import { isChangeGesture } from './gesture-title.ts'
import { describeGesture } from './gesture-description.ts'
import type { Gesture } from './gesture.ts'
import { groupBy } from '../group-by.ts'
import type { CodePlace } from './origins.ts'
import { mainPropertyOf } from '../styles/properties.ts'
import type { Source } from '../source.ts'
import type { Details, Target } from './target.ts'
import { formatPlace } from './format-place.ts'
import { formatClock, printable, splitLines } from '../printing.ts'
import { oneLine } from '../text.ts'

const INSTRUCTION =
  'Make the change that each annotation below asks for, starting from its source position.'

type Value = string | null | undefined

/** Formats a value after a prefix. Later lines are indented as a quote, so user text cannot fake a field or heading. */
function entry(prefix: string, value: Value): string[] {
  if (!value) return []
  const [first, ...rest] = splitLines(value).map(printable)
  return [`${prefix} ${first}`, ...rest.map((line) => `  > ${line}`.trimEnd())]
}

export function field(label: string, value: Value): string[] {
  return entry(`${label}:`, value)
}

export function list(label: string, items: string[]): string[] {
  return items.length > 0 ? [`${label}:`, ...items.flatMap((item) => entry('-', item))] : []
}

/** Wraps text in a code fence that is longer than any run of backticks in it, so the text cannot close the fence. */
export function fenced(text: string, language = ''): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return `${fence}${language}\n${printable(text).trimEnd()}\n${fence}`
}

function formatFrame(source: Source, name: Value): string {
  const remarks = [name, !source.exact && 'not exact'].filter(Boolean).join(', ')
  return remarks ? `${formatPosition(source)} (${remarks})` : formatPosition(source)
}

function formatAbout({ about, sourceStack }: Target): Value {
  const frame = about === undefined ? undefined : sourceStack[about]
  if (!frame || about === undefined) return null
  if (about === 0)
    return `every use of ${frame.componentName ?? 'this JSX'}, at ${formatPosition(frame)}`
  return `this one use of ${sourceStack[about - 1]?.componentName ?? 'it'}, at ${formatPosition(frame)}`
}

const FLAGS = { 'low-contrast': 'low contrast', 'missing-name': 'no accessible name' }

function detailLines({ role, name, styles, contrast, flags }: Details, text: string): string[] {
  // List only three of an element's styles for the agent, to save tokens. It can read the others in the source.
  const { 'font-size': size, color, 'background-color': background } = styles
  const styleSummary = [size, color, background && `on ${background}`].filter(Boolean)
  const problems = flags.map(
    (flag) => FLAGS[flag] + (flag === 'low-contrast' ? ` (${contrast}:1)` : ''),
  )
  return [
    ...field('Accessible name', name !== text && name ? `${name} (${role})` : null),
    ...field('Styles', styleSummary.join(' ')),
    ...field('Flagged', problems.join(', ')),
  ]
}

function formatContext({ viewport, pixelRatio, colorScheme, browser }: BrowserContext): string {
  const size = `${viewport.width}x${viewport.height}${pixelRatio === 1 ? '' : `@${pixelRatio}x`}`
  return [size, colorScheme, browser].filter(Boolean).join(' ')
}

const MAX_STYLE_ORIGINS = 6

/** Formats where an element's text and styles are written, omitting what is at the element's own source position. */
function originLines({ origins, source }: Target, gesture: Gesture | null): string[] {
  if (!origins) return []
  const { text, styles, component } = origins
  const isElsewhere = ({ filePath, lineNumber }: CodePlace): boolean =>
    filePath !== source?.filePath || Math.abs(lineNumber - (source.lineNumber ?? 0)) > 1
  const asked =
    gesture?.kind === 'restyle' && gesture.changes.map((it) => mainPropertyOf(it.property))
  const relevant = styles.filter(
    ({ property, ...place }) =>
      isElsewhere(place) &&
      (asked ? asked.includes(mainPropertyOf(property)) : !isChangeGesture(gesture)),
  )
  const rules = groupBy(relevant, ({ filePath, rule, property }) =>
    property.startsWith('--') ? property : `${filePath} ${rule}`,
  )
  // Group by source line, so that a list of Tailwind classes produces one entry.
  const lines = groupBy(
    [...rules].flatMap(([, [first]]) => first ?? []),
    ({ filePath, lineNumber }) => `${filePath}:${lineNumber}`,
    ({ rule, property }) => (property.startsWith('--') || !rule ? property : rule),
  )
  const named = [...lines].map(([place, names]) => `${place} (${names.join(' ')})`)
  const props = Object.entries(component?.props ?? {}).map(
    ([name, value]) => `${name}=${JSON.stringify(value)}`,
  )
  const textPlace = text && isElsewhere(text) ? formatPosition(text) : null
  const tag = `<${[component?.name, ...props].join(' ')}>`
  const uses = component?.uses ?? 0
  return [
    ...field('Text written at', textPlace && textPlace + (text?.key ? ` (key ${text.key})` : '')),
    ...field('Styles written at', named.slice(0, MAX_STYLE_ORIGINS).join(', ')),
    ...field('Component', uses > 1 ? `${tag}, used in ${uses} places` : null),
  ]
}

export function targetLines(target: Target, gesture: Gesture | null = null): string[] {
  const { source, sourceStack, componentPath, element, section, details, anchor } = target
  const frames = sourceStack.map((frame) => formatFrame(frame, frame.componentName))
  const sectionName = [section?.context, section?.id && `(${section.id})`]
  return [
    ...field('Source', source && formatFrame(source, null)),
    ...field('Nearest React component', source?.componentName ?? componentPath[0]),
    ...field('React owner path', componentPath.join(' › ')),
    ...list('React source stack', frames),
    ...field('Element tag', element.tagName),
    ...field('Element HTML', element.html),
    ...field('Element text', element.text),
    ...field('Selector', [...(anchor?.within ?? []), element.selector].join(' >>> ')),
    ...field('Applies to', formatAbout(target)),
    ...field('Section', sectionName.filter(Boolean).join(' ')),
    ...(details ? detailLines(details, element.text) : []),
    ...originLines(target, gesture),
  ]
}

const formatReply = ({ author, body }: Message): string =>
  `${oneLine(author.name)} (${author.kind}): ${body}`

/** Formats one annotation as Markdown fields. The page is omitted if it equals `knownPage`. */
export function annotationToMarkdown(annotation: Annotation, knownPage?: Page): string {
  const { targets, file, page, gesture, context, picture, artifact, messages } = annotation
  const { recent, recording } = annotation
  const isWholePage = targets.length === 0 && !file
  const [first, ...others] = targets
  return [
    ...field('ID', annotation.id),
    ...field('Note', annotation.note),
    ...field('From', annotation.author.kind === 'agent' && !annotation.cause ? 'an agent' : null),
    ...(first ? targetLines(first, gesture) : []),
    ...field('File', file && formatPlace({ ...annotation, targets: [] })),
    ...field('Selected text', file?.quote?.exact),
    ...field('Follows from', annotation.cause),
    ...(gesture ? field(...describeGesture(gesture)) : []),
    ...field('Page', isWholePage || page?.path !== knownPage?.path ? page?.path : null),
    ...field('Category', annotation.category),
    ...field('Artifact', artifact === 'code' ? null : artifact),
    ...field('Viewport', context && formatContext(context)),
    ...field('Picture', picture === 'browser' ? null : picture),
    ...field('Recording', recording && `${recording.id} at ${formatClock(recording.at)}`),
    ...list('Recent events', recentLines(recent ?? [])),
    ...list('Replies', messages.map(formatReply)),
    ...others.flatMap((it, index) => [`\n### Element ${index + 2}\n`, ...targetLines(it)]),
  ].join('\n')
}

export function collectionToMarkdown(collection: AnnotationCollection): string {
  const { createdAt, page, annotations } = collection
  const header = [
    ...field('Collected at', createdAt),
    ...field('Domain', page.domain),
    ...field('Path', page.path),
  ]
  const sections = annotations.map(
    (annotation, index) =>
      `## Annotation ${index + 1}\n\n${annotationToMarkdown(annotation, page)}`,
  )
  return `${[INSTRUCTION, header.join('\n'), ...sections].join('\n\n')}\n`
}
