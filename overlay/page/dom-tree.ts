/** Returns an element and its ancestors, nearest first, crossing shadow roots. */
export function ancestry(element: Element): Element[] {
  const found: Element[] = []
  for (let step: Element | null | undefined = element; step;) {
    found.push(step)
    step = step.parentElement ?? (step.parentNode as ShadowRoot | null)?.host
  }
  return found
}

export function isTextField(target: EventTarget | undefined): boolean {
  const element = target as Partial<HTMLElement> | undefined
  return Boolean(element?.isContentEditable) || /^(input|textarea)$/.test(element?.localName ?? '')
}

export const hasOwnText = (element: Element): boolean =>
  [...element.childNodes].some((it) => it.nodeType === Node.TEXT_NODE && it.nodeValue?.trim())

export const ALL_MUTATIONS = {
  subtree: true,
  childList: true,
  attributes: true,
  characterData: true,
}
