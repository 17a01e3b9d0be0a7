export const PASSWORD = 'plum orbit kettle 42'
export const NEW_PASSWORD = 'violet anchor sunday 7'
