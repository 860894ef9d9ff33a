/** Returns the child indexes that lead from the root element down to an element. */
export const pathOf = (element: Element, parent = element.parentElement): number[] =>
  parent ? [...pathOf(parent), [...parent.children].indexOf(element)] : []

export function elementAtPath(path: number[]): Element | undefined {
  return path.reduce<Element | undefined>(
    (parent, index) => parent?.children[index],
    document.documentElement,
  )
}
