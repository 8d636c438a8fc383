export const accountsSettings = {};
