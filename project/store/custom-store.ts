import { NEW_NAMES, type NewName } from './deprecated-methods.ts'
import type { Store } from './store.ts'

type CheckoutOnly = 'listRunPaths' | 'moveCheckout' | 'removeRun' | 'listBranchTips'

/** A store that an app supplies. It may have been written before some methods were renamed or added. */
export type CustomStore = Omit<Store, NewName | CheckoutOnly | 'transaction'> & {
  transaction<Value>(work: (store: CustomStore) => Promise<Value>): Promise<Value>
}

const OLD_NAMES = new Map<PropertyKey, string>(
  Object.entries(NEW_NAMES).map(([name, newName]) => [newName, name]),
)

/** Wraps an app's own store, so that a call of a renamed `Store` method reaches the method under its old name. */
export function adaptStore(store: CustomStore): Store {
  const transaction: Store['transaction'] = (work) =>
    store.transaction((tx) => work(adaptStore(tx)))
  return new Proxy({} as Store, {
    get(_, name) {
      if (name === 'transaction') return transaction
      const method: unknown =
        Reflect.get(store, OLD_NAMES.get(name) ?? name) ?? Reflect.get(store, name)
      return typeof method === 'function' ? method.bind(store) : method
    },
  })
}
