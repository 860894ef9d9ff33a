/** Random pages for the anchor benchmark: their data, the changes applied to them, and the React source for each. */
type Random = () => number

type Block = { name: string; tag: string; text: string; className: string; wrappers: string[] }
type Item = { id: number; title: string; price: number }

export type Scene = {
  blocks: Block[]
  items: Item[]
  /** The list's React keys: the record's id, or the index, which does not identify a row. */
  keys: 'id' | 'index'
  rowClass: string
  rowWrapper: string
  action: string
  blankLines: number
  nextId: number
}

const WORDS =
  'amber birch cedar delta ember fjord grove heath inlet juniper kelp larch moss north oak pine quartz reed slate tide'.split(
    ' ',
  )

/** A linear congruential generator: the same seed gives the same pages and changes. */
export function seededRandom(seed: number): Random {
  let state = seed
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32
}

const pickRandom = <Value>(values: Value[], random: Random): Value =>
  values[Math.floor(random() * values.length)]
const phrase = (random: Random): string => [0, 1, 2].map(() => pickRandom(WORDS, random)).join(' ')

function newItem(scene: Scene, random: Random): Item {
  return { id: scene.nextId++, title: phrase(random), price: pickRandom([5, 10, 10, 20], random) }
}

function newBlock(scene: Scene, random: Random): Block {
  const tag = pickRandom(['p', 'p', 'h2', 'button', 'Button', 'Button', 'span'], random)
  return {
    name: `block${scene.nextId++}`,
    tag,
    text: phrase(random),
    className: pickRandom(['', '', 'muted', 'large'], random),
    wrappers: [],
  }
}

export function startingScene(random: Random): Scene {
  const scene: Scene = {
    blocks: [],
    items: [],
    keys: pickRandom(['id', 'index'], random),
    rowClass: 'row',
    rowWrapper: '',
    action: 'Remove',
    blankLines: 0,
    nextId: 100,
  }
  scene.blocks = Array.from({ length: 8 }, () => newBlock(scene, random))
  scene.items = Array.from({ length: pickRandom([2, 5, 14], random) }, () => newItem(scene, random))
  return scene
}

function removeRandom<Value>(values: Value[], random: Random): Value {
  return values.splice(Math.floor(random() * values.length), 1)[0]
}

const insertRandomly = <Value>(values: Value[], value: Value, random: Random): unknown =>
  values.splice(Math.floor(random() * (values.length + 1)), 0, value)
const rowNames = (items: Item[]): string[] => items.map(({ id }) => `item${id}`)

function onBlock(change: (block: Block, random: Random) => unknown) {
  return (scene: Scene, random: Random): string[] => {
    const block = pickRandom(scene.blocks, random)
    change(block, random)
    return [block.name]
  }
}

function onRows(change: (scene: Scene, random: Random) => unknown) {
  return (scene: Scene, random: Random): string[] => {
    const rows = rowNames(scene.items)
    change(scene, random)
    return rows
  }
}

/** The changes to try. Each mutates the scene, and returns the names of the elements that it affects. */
export const CHANGES: Record<string, (scene: Scene, random: Random) => string[]> = {
  'reverse the list': onRows(({ items }) => items.reverse()),
  'move a row': onRows(({ items }, random) =>
    insertRandomly(items, removeRandom(items, random), random),
  ),
  'add a row': onRows((scene, random) => scene.items.unshift(newItem(scene, random))),
  'remove a row': ({ items }, random) => rowNames([removeRandom(items, random)]),
  'filter the list': onRows(
    (scene, random) => (scene.items = scene.items.filter(() => random() < 0.4)),
  ),
  'show the next page': onRows(
    (scene, random) => (scene.items = scene.items.map(() => newItem(scene, random))),
  ),
  'change a price': ({ items }, random) =>
    rowNames([Object.assign(pickRandom(items, random), { price: 99 })]),
  'rename the rows’ button': onRows((scene) => (scene.action = 'Delete')),
  'restyle the rows': onRows((scene) => (scene.rowClass = 'row striped')),
  'wrap the rows’ content': onRows(
    (scene, random) => (scene.rowWrapper = pickRandom(['div', 'Box'], random)),
  ),
  'wrap an element': onBlock((block, random) =>
    block.wrappers.push(pickRandom(['div', 'Box'], random)),
  ),
  'change a text': onBlock((block, random) => (block.text = phrase(random))),
  'change a class': onBlock((block) => (block.className = 'accent')),
  'change a text and a class': onBlock((block, random) =>
    Object.assign(block, { text: phrase(random), className: 'accent' }),
  ),
  'remove an element': ({ blocks }, random) => [removeRandom(blocks, random).name],
  'move an element': ({ blocks }, random) => {
    const block = removeRandom(blocks, random)
    insertRandomly(blocks, block, random)
    return [block.name]
  },
  'add an element': (scene, random) => {
    insertRandomly(scene.blocks, newBlock(scene, random), random)
    return []
  },
  'move all lines': (scene) => {
    scene.blankLines = 3
    return []
  },
}

function renderBlock({ tag, text, className, wrappers }: Block): string {
  const element = `<${tag}${className && ` className="${className}"`}>${text}</${tag}>`
  return wrappers.reduce(
    (inner, wrapper) => `<${wrapper}>\n        ${inner}\n      </${wrapper}>`,
    element,
  )
}

/** Returns a scene's React source. Each element's identity is set after rendering, so the JSX cannot reveal it. */
export function renderApp(scene: Scene, version: number): string {
  const cells = `<b>{item.title}</b> <span>{item.price}</span> <Button>${scene.action}</Button>`
  const blocks = scene.blocks.map(({ name, wrappers }) => [name, wrappers.length])
  return `import { useEffect } from 'react'
${'\n'.repeat(scene.blankLines)}
const Box = ({ children }) => <div className="box">{children}</div>
const Button = (props) => <button type="button" {...props} />
const Row = ({ item }) => (
  <li className="${scene.rowClass}">
    ${scene.rowWrapper ? `<${scene.rowWrapper}>${cells}</${scene.rowWrapper}>` : cells}
  </li>
)
const items = ${JSON.stringify(scene.items)}

export default function Scene() {
  useEffect(() => {
    for (const element of document.querySelectorAll('#root *')) delete element.truth;
    ${JSON.stringify(blocks)}.forEach(([name, depth], index) => {
      let element = document.querySelector('main').children[index]
      while (depth--) element = element.firstElementChild
      element.truth = name
    })
    document.querySelectorAll('li').forEach((row, index) => {
      row.truth = 'item' + items[index].id
      for (const cell of row.querySelectorAll('b, span, button')) cell.truth = row.truth + '.' + cell.localName
    })
    window.shownVersion = ${version}
  })
  return (
    <main>
      ${scene.blocks.map(renderBlock).join('\n      ')}
      <ul>
        {items.map((item, index) => <Row key={${scene.keys === 'id' ? 'item.id' : 'index'}} item={item} />)}
      </ul>
    </main>
  )
}
`
}
