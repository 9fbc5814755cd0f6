export { basketAtClose, type Basket, type Leg } from './basket.ts';
export { etpConfigSchema, findSeries, productTable, type EtpConfig } from './product-table.ts';
export { growth, leverageOn, splitFactor, type Product, type ProductTable } from './terms.ts';
export { valueProducts, type ValuationInputs } from './value-products.ts';
